/** RESTORE DATABASE: verify the whole file, load it where no one can see it, and only then give it its name. */
import { stat } from 'node:fs/promises';
import { keySpace, putRecord } from '@syndrdb/model';
import { DatabaseError, hasCode, type RestoreOrder } from '@syndrdb/protocol';
import { formatSeconds, type Job } from '../job.ts';
import { decodeCatalogFile } from './catalog-file.ts';
import { isMissing, resolveBackupPath, withExtension } from './directory.ts';
import { bundleIdInName, decodeDocumentFile } from './document-files.ts';
import { fileFailure } from './file-failure.ts';
import { type Commits, withHistory } from './history-spool.ts';
import { Loader } from './loader.ts';
import type { Loads } from './loads.ts';
import { checkEntry, checksumOf, damaged, entriesOf, type VerifiedBackup, verifyBackup } from './manifest.ts';
import { historyUpTo, replay } from './point-in-time.ts';

async function findBackup(given: string, { settings }: Job): Promise<string> {
  for (const candidate of [withExtension(given), given]) {
    const path = await resolveBackupPath(candidate, settings);
    const stats = await stat(path).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
    if (stats?.isFile()) return path;
  }
  throw new DatabaseError('ERR_NOT_FOUND', `backup file not found: ${JSON.stringify(given)}`, {
    hint: 'SHOW BACKUPS lists those in the backup directory.',
  });
}

/** Each entry is checked again, since the file may have changed since it was verified. */
async function loadBackup(
  path: string,
  { manifest, catalog }: VerifiedBackup,
  loader: Loader,
  job: Job,
): Promise<void> {
  try {
    await loader.add(decodeCatalogFile(catalog).map(putRecord));
  } catch (error) {
    throw error instanceof DatabaseError ? error : damaged((error as Error).message);
  }
  let documentCount = 0;
  for await (const { name, bytes } of entriesOf(path, job.cancellation)) {
    const bundleId = bundleIdInName(name);
    if (bundleId === undefined) continue;
    checkEntry(manifest, name, checksumOf(bytes));
    const bundle = loader.schema?.bundlesById.get(bundleId);
    const documents = bundle && decodeDocumentFile(bytes, bundle, keySpace(manifest.databaseId, bundleId));
    if (!documents) throw damaged(`${JSON.stringify(name)} does not hold documents of a bundle in its catalog`);
    documentCount += documents.length;
    await loader.add(documents);
  }
  if (documentCount !== manifest.documentCount)
    throw damaged(`it holds ${documentCount} documents, and should hold ${manifest.documentCount}`);
}

export async function restore(
  { database, force, target, path: given }: RestoreOrder,
  loads: Loads,
  job: Job,
): Promise<object> {
  const { planner, host, cancellation } = job;
  const startMs = host.clock.monotonicMs();
  const path = await findBackup(given, job).catch((error) => Promise.reject(fileFailure('restore', error)));
  try {
    const backup = await verifyBackup(path, cancellation);
    let { lsn } = backup.manifest;
    const load = (commits: Commits): Promise<void> =>
      loads.use(cancellation, async (databaseId) => {
        const loader = new Loader(backup.manifest.databaseId, databaseId, job);
        try {
          await loadBackup(path, backup, loader, job);
          lsn = (await replay(commits, loader, job)) ?? lsn;
          const { schema } = loader;
          if (!schema) throw damaged('its catalog is of another database than its manifest');
          await loader.finish(schema);
          const { nextObjectId } = schema.database;
          await planner.publishLoad({ databaseId, name: database, nextObjectId, replaces: force }, cancellation);
        } finally {
          await loader.settle();
        }
      });
    await (target ? withHistory(await historyUpTo(target, backup.manifest, job), job, load) : load([]));
    const duration = formatSeconds(host.clock.monotonicMs() - startMs);
    const outcome = `Database '${database}' restored successfully from '${path}' in ${duration}`;
    return {
      message: `${outcome}. Database is LOCKED - use UNLOCK DATABASE to enable writes.`,
      database_name: database,
      lsn,
    };
  } catch (error) {
    if (!hasCode(error, 'ERR_BACKUP')) throw fileFailure('restore', error);
    throw new DatabaseError(error.code, `cannot restore from '${path}': ${error.message}`, { hint: error.hint });
  }
}
