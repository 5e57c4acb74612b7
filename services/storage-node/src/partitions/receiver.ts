/**
 * Fills the partitions that the placement gives this node and that it lacks. A copy is taken from a holder at the
 * version that this node has applied, while later commits go on being applied here. One that fails is thrown away whole.
 */
import { ALL_PARTITIONS } from '@syndrdb/model';
import { type Cancellation, DatabaseError, type PartitionSource } from '@syndrdb/protocol';
import { type Host, MEBIBYTE, type Settings, sleep } from '@syndrdb/runtime';
import type { Replica } from '../replica.ts';
import type { Copy } from './holdings.ts';

const POLL_PERIOD_MS = 100;
const RETRY_DELAY_MS = 500;
/** The source reads all its keys for each copy, so more partitions at once is less work, but more to lose. */
const PARTITIONS_PER_COPY = 64;

export interface ReceiverOptions {
  readonly nodeId: string;
  readonly peers: (nodeId: string) => PartitionSource | undefined;
  readonly settings: Settings;
  readonly host: Host;
}

export class Receiver {
  /** Whole, but not yet in the store, and so not to be reported. */
  unflushed: ReadonlySet<number> = new Set();
  readonly #replica: Replica;
  readonly #options: ReceiverOptions;
  /** Varies the choice of source and partitions, so that one that cannot be had does not hold up the rest. */
  #attemptCount = 0;

  constructor(replica: Replica, options: ReceiverOptions) {
    this.#replica = replica;
    this.#options = options;
  }

  /** Ends by rejecting, when cancelled. */
  async run(cancellation: Cancellation): Promise<void> {
    const { clock, logger } = this.#options.host;
    for (;;) {
      await sleep(clock, POLL_PERIOD_MS, cancellation);
      try {
        await this.#copySome(cancellation);
      } catch (error) {
        cancellation.throwIfCancelled();
        if (!(error instanceof DatabaseError)) throw error;
        this.#replica.state.holdings.abandonCopy();
        this.#replica.settle();
        logger.info({ reason: error.message }, 'copying partitions failed; trying again');
        await sleep(clock, RETRY_DELAY_MS, cancellation);
      }
    }
  }

  #choose(): { source: PartitionSource; partitions: number[] } | undefined {
    const { history, state, room } = this.#replica;
    const { nodeId, peers } = this.#options;
    if (history.version === 0 || state.holdings.mayHaveStrays || state.garbage.size > 0 || room.bytes === 0)
      return undefined;
    const { partitions: placed } = history.latest().catalog.placement;
    const isMine = (partition: number): boolean =>
      placed[partition].holders.includes(nodeId) || placed[partition].receivers.includes(nodeId);
    const wanted = ALL_PARTITIONS.filter((partition) => isMine(partition) && !state.holdings.keeps(partition));
    const sourceIds = [...new Set(wanted.flatMap((partition) => placed[partition].holders))].filter(
      (id) => id !== nodeId && peers(id),
    );
    const id = sourceIds[this.#attemptCount++ % sourceIds.length];
    const source = id === undefined ? undefined : peers(id);
    return (
      source && {
        source,
        partitions: wanted.filter((partition) => placed[partition].holders.includes(id)).slice(0, PARTITIONS_PER_COPY),
      }
    );
  }

  async #copySome(cancellation: Cancellation): Promise<void> {
    const replica = this.#replica;
    const { history, state } = replica;
    const { settings, host } = this.#options;
    const begun = await replica.betweenCommits(() => {
      const choice = this.#choose();
      return choice && { ...choice, version: history.version, copy: state.holdings.beginCopy(choice.partitions) };
    });
    if (!begun) return;
    const { source, partitions, version, copy } = begun;
    const startMs = host.clock.monotonicMs();
    let copiedBytes = 0;
    for await (const documents of source.copyPartitions({ version, partitions }, cancellation)) {
      await replica.betweenCommits((pacer) => {
        this.#throwUnlessCurrent(copy);
        if (replica.room.bytes === 0) throw new DatabaseError('ERR_DISK_FULL', 'the disk is full');
        return replica.applier.applyLocally(
          documents.filter(({ key }) => !copy.writtenKeys.has(key)),
          pacer,
        );
      });
      copiedBytes += documents.reduce((total, { key, value }) => total + key.length + (value?.length ?? 0), 0);
      const aheadMs =
        startMs + (1000 * copiedBytes) / (settings.rebalanceMBPerSecond * MEBIBYTE) - host.clock.monotonicMs();
      if (aheadMs > 0) await sleep(host.clock, aheadMs, cancellation);
    }
    await replica.betweenCommits(() => {
      this.#throwUnlessCurrent(copy);
      // The checkpoint then counts as later than the commit before it, even if the partitions were empty.
      history.takeLocalVersion();
      this.unflushed = new Set([...this.unflushed, ...partitions]);
      state.holdings.finishCopy(history.version + 1);
    });
    await replica.flush(cancellation, true);
    this.unflushed = new Set();
    host.logger.info({ partitions: partitions.length, bytes: copiedBytes }, 'copied partitions');
  }

  #throwUnlessCurrent(copy: Copy): void {
    if (this.#replica.state.holdings.copy !== copy)
      throw new DatabaseError('ERR_CANCELLED', 'the placement or the data changed too much meanwhile');
  }
}
