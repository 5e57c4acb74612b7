/**
 * Replaces damaged documents with another node's copies. Once one is met, its whole bundle is searched, since damage
 * seldom keeps to one. A damaged document has not been written since the last checkpoint, so its copy at any later
 * version is the very same, and its index entries are still right.
 */
import { type Key, keySpaceOf, type Mutation, partitionOf, prefixRange } from '@syndrdb/model';
import { type Cancellation, DatabaseError, type Version } from '@syndrdb/protocol';
import { Pacer, sleep } from '@syndrdb/runtime';
import type { Replica } from '../replica.ts';
import { keySteps } from '../store/key-steps.ts';
import { DAMAGED } from '../store/snapshot.ts';
import type { ReceiverOptions } from './receiver.ts';

/** The pause between searches doubles while documents remain that no other node can give. */
const PAUSE_MS_MIN = 500;
const PAUSE_MS_MAX = 60_000;

export class Repairer {
  readonly #replica: Replica;
  readonly #options: ReceiverOptions;

  constructor(replica: Replica, options: ReceiverOptions) {
    this.#replica = replica;
    this.#options = options;
  }

  /** Ends by rejecting, when cancelled. */
  async run(cancellation: Cancellation): Promise<void> {
    const { conditions, state } = this.#replica;
    const { clock, logger } = this.#options.host;
    for (let pauseMs = PAUSE_MS_MIN; ; await sleep(clock, pauseMs, cancellation)) {
      await conditions.until(() => state.damagedBundles.size > 0, cancellation);
      const total = { repaired: 0, remaining: 0 };
      for (const space of [...state.damagedBundles]) {
        state.damagedBundles.delete(space);
        const { repaired, remaining } = await this.#repairBundle(space, cancellation);
        if (remaining > 0) state.damagedBundles.add(space);
        total.repaired += repaired;
        total.remaining += remaining;
      }
      if (total.repaired > 0)
        logger.warn({ documents: total.repaired }, 'repaired damaged documents from other copies');
      if (total.remaining > 0)
        logger.error({ documents: total.remaining }, 'no other storage node could give a copy of damaged documents');
      pauseMs = total.remaining > 0 ? Math.min(2 * pauseMs, PAUSE_MS_MAX) : PAUSE_MS_MIN;
    }
  }

  async #repairBundle(space: Key, cancellation: Cancellation): Promise<{ repaired: number; remaining: number }> {
    const { history, state } = this.#replica;
    const pacer = new Pacer(this.#options.host.clock, cancellation);
    const counts = { repaired: 0, remaining: 0 };
    for (const { damagedKeys } of keySteps(() => history.latest(), prefixRange(space))) {
      const wanted = new Set(damagedKeys.filter((key) => state.holdings.keeps(partitionOf(key))));
      const wantedCount = wanted.size;
      if (wantedCount > 0) await this.#fetch(wanted, cancellation);
      counts.repaired += wantedCount - wanted.size;
      counts.remaining += wanted.size;
      if (pacer.isDue()) await pacer.pause();
      cancellation.throwIfCancelled();
    }
    return counts;
  }

  /** Takes out of `wanted` those that it repairs. */
  async #fetch(wanted: Set<Key>, cancellation: Cancellation): Promise<void> {
    const replica = this.#replica;
    const { nodeId, peers, host } = this.#options;
    const { partitions } = replica.history.latest().catalog.placement;
    const holders = new Set([...wanted].flatMap((key) => partitions[partitionOf(key)].holders));
    for (const id of holders) {
      const source = id === nodeId || wanted.size === 0 ? undefined : peers(id);
      const { version } = replica.history;
      try {
        for await (const documents of source?.copyDocuments(version, [...wanted], cancellation) ?? []) {
          await replica.betweenCommits(() => {
            for (const document of documents) if (this.#replace(document, version)) wanted.delete(document.key);
          });
        }
      } catch (error) {
        cancellation.throwIfCancelled();
        if (!(error instanceof DatabaseError)) throw error;
        host.logger.info({ node: id, reason: error.message }, 'copying documents for a repair failed');
      }
    }
  }

  /** Returns whether the document needs no repair afterwards. */
  #replace({ key, value }: Mutation, copiedVersion: Version): boolean {
    const { history, checkpointer, state } = this.#replica;
    if (state.garbage.has(keySpaceOf(key)) || history.latest().getOrDamaged(key) !== DAMAGED) return true;
    // It may have been rewritten since, and damaged again.
    if (checkpointer.flushedVersion > copiedVersion) return false;
    history.memtable.put(key, value, history.version);
    state.builds.resume(key);
    return true;
  }
}
