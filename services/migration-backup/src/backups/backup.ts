/** BACKUP DATABASE: one snapshot, streamed from a planner into a tar archive, which is read back before it counts. */
import { mkdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute } from 'node:path';
import { databaseIdOf, FORMAT_VERSION, formatDatetime, objectIdOf } from '@syndrdb/model';
import type { BackupOrder } from '@syndrdb/protocol';
import { formatSeconds, type Job } from '../job.ts';
import { encodeCatalogFile } from './catalog-file.ts';
import { invalidPath, isMissing, resolveBackupPath, withExtension } from './directory.ts';
import { documentFileName, encodeDocumentFile } from './document-files.ts';
import { fileFailure } from './file-failure.ts';
import {
  CATALOG_NAME,
  checksumOf,
  encodeManifest,
  FORMAT_NAME,
  isBackup,
  MANIFEST_NAME,
  type Manifest,
  verifyBackup,
} from './manifest.ts';
import { removeAbandonedFiles, writeWhole } from './partial-file.ts';
import { type Entry, writeTar } from './tar-file.ts';

async function* entriesOf(order: BackupOrder, { planner, log, settings, cancellation }: Job): AsyncIterable<Entry> {
  const { database, includeIndexes = settings.backupIncludeIndexes } = order;
  const { clusterId } = await log.logRange(cancellation);
  const checksums: Manifest['checksums'] = {};
  let origin: Pick<Manifest, 'databaseId' | 'lsn' | 'takenAt'> | undefined;
  let [fileCount, documentCount] = [0, 0];
  for await (const { version, takenAtMs, mutations } of planner.exportDatabase(database, cancellation)) {
    const [{ key }] = mutations;
    const entry = origin
      ? { name: documentFileName(objectIdOf(key), ++fileCount), bytes: encodeDocumentFile(mutations) }
      : { name: CATALOG_NAME, bytes: encodeCatalogFile(mutations) };
    if (origin) documentCount += mutations.length;
    origin ??= { databaseId: databaseIdOf(key), lsn: version, takenAt: formatDatetime(takenAtMs) };
    checksums[entry.name] = checksumOf(entry.bytes);
    yield entry;
  }
  const format = { format: FORMAT_NAME, formatVersion: FORMAT_VERSION };
  const manifest = { ...format, clusterId, database, ...origin, includeIndexes, documentCount, checksums };
  yield { name: MANIFEST_NAME, bytes: encodeManifest(manifest) };
}

async function preparePlace(given: string, { settings }: Job): Promise<string> {
  const path = await resolveBackupPath(withExtension(given), settings);
  const statOf = (what: string): Promise<Awaited<ReturnType<typeof stat>> | undefined> =>
    stat(what).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
  if (!isAbsolute(given)) await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  if (!(await statOf(dirname(path)))?.isDirectory()) throw invalidPath(given, `there is no directory ${dirname(path)}`);
  const existing = await statOf(path);
  if (existing && !(existing.isFile() && (await isBackup(path))))
    throw invalidPath(given, 'something is there that is not a backup');
  await removeAbandonedFiles(dirname(path), false);
  return path;
}

export async function backUp(order: BackupOrder, job: Job): Promise<object> {
  const { host, settings, cancellation } = job;
  const { database, compression = settings.backupCompression } = order;
  const startMs = host.clock.monotonicMs();
  try {
    const path = await preparePlace(order.path, job);
    let details = {};
    await writeWhole(path, host, async (file, partialPath) => {
      await writeTar(file, entriesOf(order, job), compression, new Date(host.clock.nowMs()));
      const { documentCount, lsn } = (await verifyBackup(partialPath, cancellation)).manifest;
      details = { size_bytes: (await file.stat()).size, document_count: documentCount, lsn };
    });
    const duration = formatSeconds(host.clock.monotonicMs() - startMs);
    const message = `Database '${database}' backed up successfully to '${path}' in ${duration}`;
    return { message, database_name: database, path, compression, ...details };
  } catch (error) {
    throw fileFailure('backup', error);
  }
}
