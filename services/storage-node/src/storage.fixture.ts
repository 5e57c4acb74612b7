/** A storage node on real files, fed by a log that the test writes, with a clock whose ticks the test gives. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { genesisMutations } from '@syndrdb/model';
import { Cancellation } from '@syndrdb/protocol';
import { createLogger, DEFAULT_SETTINGS, type Host, systemClock, systemHost } from '@syndrdb/runtime';
import { Conditions } from './conditions.ts';
import { Storage } from './storage.ts';
import { TICK_MS } from './store/history.ts';

export const NEVER = new Cancellation();

export async function openNode(overrides = {}, onFatal = (error) => process.nextTick(() => Promise.reject(error))) {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-storage-'));
  const groups = [];
  const appended = new Conditions();
  const ticks = new Set<() => void>();
  const clock = {
    ...systemClock,
    after(delayMs, callback) {
      if (delayMs !== TICK_MS) return systemClock.after(delayMs, callback);
      ticks.add(callback);
      return () => ticks.delete(callback);
    },
  };
  const feed = {
    async *follow(position, cancellation) {
      for (let next = position?.version ?? 0; ; next++) {
        await appended.until(() => next < groups.length, cancellation);
        yield groups[next];
      }
    },
    whenDurable: async () => {},
    reportProgress: () => {},
  };
  let host: Host;
  const open = () => {
    host = { ...systemHost(createLogger('silent')), clock };
    return Storage.open({
      directory,
      feed,
      nodeId: 'node',
      pageRowsMax: 8,
      settings: { ...DEFAULT_SETTINGS, diskReserveMB: 0, ...overrides },
      host,
      onFatal,
    });
  };

  const node = {
    directory,
    open,
    storage: await open(),
    /** Resolves with its version, once it is applied. */
    async commit(mutations) {
      const version = groups.length + 1;
      groups.push({ clusterId: 'test', version, commits: [{ id: '', version, timestampMs: 0, mutations }] });
      appended.recheck();
      await node.storage.whenApplied(version, NEVER);
      return version;
    },
    gauge: async (name) => (await host.metrics.getSingleMetric(name).get()).values[0].value,
    tick() {
      for (const callback of [...ticks]) if (ticks.delete(callback)) callback();
    },
    async reopen() {
      await node.storage.close();
      node.storage = await open();
    },
    async dispose() {
      await node.storage.close();
      rmSync(directory, { recursive: true });
    },
  };
  await node.commit(genesisMutations(0, () => ['node']));
  return node;
}
