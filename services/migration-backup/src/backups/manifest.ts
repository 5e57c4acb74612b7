/** `manifest.json` says what a backup is, and lists every other entry with its SHA-256, and then its own. It comes last. */
import { createHash } from 'node:crypto';
import { FORMAT_VERSION } from '@syndrdb/model';
import { type Cancellation, DatabaseError } from '@syndrdb/protocol';
import { z } from 'zod';
import { type Entry, readTar } from './tar-file.ts';

export const MANIFEST_NAME = 'manifest.json';
export const CATALOG_NAME = 'catalog.json';
export const FORMAT_NAME = 'syndrdb-backup';

const IDENTITY = z.object({ format: z.literal(FORMAT_NAME), formatVersion: z.number() });

const MANIFEST = IDENTITY.extend({
  /** With `databaseId` and `lsn`, this says which commits of which log come after it. */
  clusterId: z.string(),
  database: z.string(),
  databaseId: z.number().int(),
  lsn: z.number().int(),
  takenAt: z.iso.datetime(),
  includeIndexes: z.boolean(),
  documentCount: z.number().int(),
  checksums: z.record(z.string(), z.string()),
  checksum: z.string(),
});

export type Manifest = z.infer<typeof MANIFEST>;

export interface VerifiedBackup {
  readonly manifest: Manifest;
  readonly catalog: Buffer;
}

export function checksumOf(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Of its other keys as compact JSON, so that laying the file out anew does not count as altering it. */
function ownChecksum(manifest: object): string {
  return checksumOf(Buffer.from(JSON.stringify({ ...manifest, checksum: undefined })));
}

export function encodeManifest(manifest: object): Buffer {
  return Buffer.from(`${JSON.stringify({ ...manifest, checksum: ownChecksum(manifest) }, null, 2)}\n`);
}

export function damaged(fault: string): DatabaseError {
  return new DatabaseError('ERR_BACKUP', `checksum verification failed: the backup is damaged or altered: ${fault}`);
}

export function checkEntry({ checksums }: Manifest, name: string, checksum: string): void {
  if (!Object.hasOwn(checksums, name)) throw damaged(`its manifest does not list ${JSON.stringify(name)}`);
  if (checksums[name] !== checksum) throw damaged(`${JSON.stringify(name)} does not match its checksum`);
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

function parseManifest(bytes: Buffer | undefined): Manifest {
  const json = bytes && parseJson(bytes);
  const identity = IDENTITY.safeParse(json).data;
  if (identity && identity.formatVersion > FORMAT_VERSION) {
    const versions = `it has format version ${identity.formatVersion}, and this server reads up to ${FORMAT_VERSION}`;
    throw new DatabaseError('ERR_BACKUP', `incompatible backup version: ${versions}`, { hint: 'Use a newer SyndrDB.' });
  }
  const manifest = MANIFEST.safeParse(json).data;
  if (!manifest) throw damaged(bytes ? `its ${MANIFEST_NAME} cannot be read` : `it has no ${MANIFEST_NAME}`);
  if (manifest.checksum !== ownChecksum(json as object))
    throw damaged(`its ${MANIFEST_NAME} does not match its checksum`);
  return manifest;
}

/** Faults of the archive itself become `damaged`; those of the system, which have a system call, do not. */
export async function* entriesOf(path: string, cancellation: Cancellation): AsyncIterable<Entry> {
  try {
    for await (const entry of readTar(path)) {
      cancellation.throwIfCancelled();
      yield entry;
    }
  } catch (error) {
    const isFaultOfFile = !(error instanceof DatabaseError) && !(error as NodeJS.ErrnoException).syscall;
    throw isFaultOfFile ? damaged(`it is cut short, or not a tar archive (${(error as Error).message})`) : error;
  }
}

/** Reads the whole file, and checks that it holds exactly what its manifest lists. */
export async function verifyBackup(path: string, cancellation: Cancellation): Promise<VerifiedBackup> {
  const checksums = new Map<string, string>();
  const kept = new Map<string, Buffer>();
  for await (const { name, bytes } of entriesOf(path, cancellation)) {
    if (checksums.has(name)) throw damaged(`it holds ${JSON.stringify(name)} twice`);
    checksums.set(name, checksumOf(bytes));
    if (name === MANIFEST_NAME || name === CATALOG_NAME) kept.set(name, bytes);
  }
  const manifest = parseManifest(kept.get(MANIFEST_NAME));
  checksums.delete(MANIFEST_NAME);
  for (const [name, checksum] of checksums) checkEntry(manifest, name, checksum);
  const lacking = [CATALOG_NAME, ...Object.keys(manifest.checksums)].find((name) => !checksums.has(name));
  if (lacking !== undefined) throw damaged(`it lacks ${JSON.stringify(lacking)}`);
  return { manifest, catalog: kept.get(CATALOG_NAME) as Buffer };
}

/** Whether it is one, whole or not, and so may be overwritten by another. */
export async function isBackup(path: string): Promise<boolean> {
  try {
    for await (const { name, bytes } of readTar(path)) {
      if (name === MANIFEST_NAME) return IDENTITY.safeParse(parseJson(bytes)).success;
      if (name === CATALOG_NAME && bytes.toString('latin1', 0, 20) === '[\n{"kind":"database"') return true;
    }
    return false;
  } catch {
    return false;
  }
}
