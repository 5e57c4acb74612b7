/** Reads every record of a log or an archive that no server is using. Each fails with what is wrong, or says what it found. */
import { join } from 'node:path';
import type { LogPosition } from '@syndrdb/protocol';
import { decodeCommits, hasDiverged } from '@syndrdb/protocol/log';
import { DEFAULT_SETTINGS, systemClock } from '@syndrdb/runtime';
import { Archive } from './archive.ts';
import { systemDisk } from './segments/disk.ts';
import { recordsIn, recoverSegments } from './segments/segment-files.ts';

/** `store` tells how far the store beside it has come, if that is known. */
export async function checkLog(
  directory: string,
  store: { readonly position?: LogPosition } | undefined,
): Promise<string> {
  const stored = store?.position;
  const { segments, last, isTorn } = await recoverSegments(systemDisk, directory);
  const [first, version] = [segments[0]?.firstVersion ?? 1, stored?.version ?? 0];
  const span = last ? `versions ${first} to ${last.version}` : 'no commits';
  if (stored && last && stored.clusterId !== last.clusterId) throw new Error('it is of another server than the store');
  if (version > (last?.version ?? 0) || (store && version + 1 < first))
    throw new Error(`it has ${span}, but the store is at version ${version}`);
  const segment = segments.findLast(({ firstVersion }) => firstVersion <= version);
  const records = segment ? [...recordsIn(await systemDisk.read(segment.path))] : [];
  if (stored && records.some((record) => hasDiverged(stored, record)))
    throw new Error('the store has commits that it lacks');
  return isTorn ? `${span}, and then a record that a crash cut short, which the next start removes` : span;
}

/** It must reach to the start of the log in `logDirectory`. */
export async function checkArchive(directory: string, logDirectory?: string): Promise<string> {
  const archive = new Archive(directory, systemDisk, DEFAULT_SETTINGS, systemClock);
  const parts = await archive.parts();
  let next = parts[0]?.firstVersion;
  for (const part of parts) {
    if (part.firstVersion > next) throw new Error(`it lacks versions ${next} to ${part.firstVersion - 1}`);
    next = part.firstVersion;
    try {
      for await (const record of archive.records(part))
        if (decodeCommits(record).commits[0].version === next) next = record.version + 1;
      if (next <= part.lastVersion) throw new Error(`it lacks version ${next}`);
    } catch (error) {
      throw new Error(`${join(directory, part.name)} is damaged: ${(error as Error).message}`);
    }
  }
  const live = logDirectory
    ? (await systemDisk.list(logDirectory)).find(({ name }) => name.endsWith('.log'))
    : undefined;
  const liveVersion = Number.parseInt(live?.name ?? '0', 10);
  if (liveVersion > next) throw new Error(`it lacks versions ${next} to ${liveVersion - 1}`);
  return parts.length === 0 ? 'no commits' : `versions ${parts[0].firstVersion} to ${next - 1}`;
}
