/** Carrying a restore on from its backup, through the log, to a later moment. */
import { formatDatetime } from '@syndrdb/model';
import { DatabaseError, type HistoryRequest, type RestoreTarget, type Version } from '@syndrdb/protocol';
import type { Job } from '../job.ts';
import type { Commits } from './history-spool.ts';
import type { Loader } from './loader.ts';
import type { Manifest } from './manifest.ts';

function describeMoment(version: Version, timeMs: number): string {
  return `LSN ${version} (${formatDatetime(timeMs)})`;
}

/** The part of the log to replay. Fails, giving the range that can be reached, unless the target is in it. */
export async function historyUpTo(target: RestoreTarget, manifest: Manifest, job: Job): Promise<HistoryRequest> {
  const nowMs = job.host.clock.nowMs();
  const { clusterId, firstVersion, firstTimestampMs, lastVersion } = await job.log.logRange(job.cancellation);
  const { databaseId, lsn } = manifest;
  const takenAtMs = Date.parse(manifest.takenAt);
  const [backup, end] = [describeMoment(lsn, takenAtMs), describeMoment(lastVersion, nowMs)];
  if (clusterId !== manifest.clusterId || lsn > lastVersion) {
    const message = "the backup was not made from this server's log, so it can be restored only as it is, without TO";
    throw new DatabaseError('ERR_BACKUP', message);
  }
  const isAtBackup = 'version' in target && target.version === lsn;
  if (firstVersion > lsn + 1 && !isAtBackup) {
    const range = `the range available is from ${describeMoment(firstVersion - 1, firstTimestampMs)} to ${end}`;
    throw new DatabaseError(
      'ERR_BACKUP',
      `the log archive no longer reaches back to the backup, at ${backup}: ${range}`,
      {
        hint: 'Use a later backup. logArchiveSizeMB and logArchiveHours bound the archive.',
      },
    );
  }
  const isInRange =
    'version' in target
      ? target.version >= lsn && target.version <= lastVersion
      : target.timeMs >= takenAtMs && target.timeMs <= nowMs;
  if (!isInRange) {
    const message = `the target is outside the log archive: with this backup, the range available is from ${backup} to ${end}`;
    throw new DatabaseError('ERR_BACKUP', message);
  }
  const limits = 'version' in target ? { lastVersion: target.version } : { lastTimestampMs: target.timeMs };
  return { databaseId, afterVersion: lsn, lastVersion, lastTimestampMs: Number.MAX_SAFE_INTEGER, ...limits };
}

/** Resolves with the version of the last commit that changed the database, if any did. */
export async function replay(commits: Commits, loader: Loader, job: Job): Promise<Version | undefined> {
  let lastVersion: Version | undefined;
  for await (const { version, timestampMs, mutations } of commits) {
    job.cancellation.throwIfCancelled();
    await loader.add(mutations);
    lastVersion = version;
    if (loader.schema) continue;
    const message = `the database was dropped or replaced at ${describeMoment(version, timestampMs)}, before the target`;
    throw new DatabaseError('ERR_BACKUP', message, { hint: `Restore it TO LSN ${version - 1}.` });
  }
  return lastVersion;
}
