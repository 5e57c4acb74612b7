/** A committer over a segment log in a temporary directory. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { keySpace } from '@syndrdb/model';
import { Cancellation, DatabaseError } from '@syndrdb/protocol';
import { createLogger, DEFAULT_SETTINGS, systemClock, systemHost } from '@syndrdb/runtime';
import { onTestFinished } from 'vitest';
import { openSegmentLog } from './segments/segment-log.ts';
import { WalReplication } from './wal-replication.ts';

export const NEVER = new Cancellation();
export const keyOf = (name: string) => keySpace(1, 1) + name;

export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-log-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export async function openCommitter(directory: string, { disk, clock = systemClock, ...overrides } = {}) {
  const host = { ...systemHost(createLogger('silent')), clock };
  const fatalErrors: Error[] = [];
  const onFatal = (error) => fatalErrors.push(error);
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  const log = await openSegmentLog({ directory, disk, settings, host, onFatal });
  const committer = await WalReplication.start({ log, settings, host, onFatal, genesis: () => [] });
  let idCount = 0;
  return {
    log,
    committer,
    fatalErrors,
    /** Writes one key, having read it. */
    write(name: string, { size = 10, ...request } = {}) {
      const mutations = [{ key: keyOf(name), value: Buffer.alloc(size, name) }];
      const reads = { keys: [keyOf(name)], ranges: [] };
      return committer.commit({
        id: `${log.lastVersion}.${idCount++}`,
        readVersion: committer.lastVersion,
        reads,
        mutations,
        touchedKeys: [],
        ...request,
      });
    },
    /** The names written after a position, up to the end of the log. */
    async names(position?) {
      const following = new Cancellation();
      const names = [];
      for await (const { version, commits } of log.follow(position, following)) {
        names.push(...commits.flatMap(({ mutations }) => mutations.map(({ key }) => key.slice(8))));
        if (version === log.lastVersion) following.cancel(new DatabaseError('ERR_CANCELLED', 'read'));
      }
      return names;
    },
    async close() {
      await committer.stop();
      await log.close();
    },
  };
}
