/** The cluster's log, as a storage node follows it: straight from NATS, so it goes on while a committer fails over. */
import type { Cancellation, CommitFeed, CommitGroup, LogPosition, StorageProgress } from '@syndrdb/protocol';
import { decodeCommitsInSteps, hasDiverged } from '@syndrdb/protocol/log';
import { type Clock, Pacer, StartupError } from '@syndrdb/runtime';
import type { Nats, Stream } from '@syndrdb/runtime/nats';
import { ChainReader, STREAM_NAME } from './messages.ts';

const ADVICE =
  "put back the files that belong together. Only if other nodes are up and have this one's partitions, move its data directory away, and it will copy them; if every node says this, it is the log that is wrong: see Recovery in docs/cluster.md";

export class StreamFeed implements CommitFeed {
  readonly reportProgress: (progress: StorageProgress) => void;
  readonly #stream: Stream;
  readonly #clock: Clock;

  /** Progress reaches the committer in the node's heartbeat. */
  constructor(nats: Nats, clock: Clock, onProgress: () => void) {
    this.#stream = nats.stream(STREAM_NAME);
    this.#clock = clock;
    this.reportProgress = onProgress;
  }

  async *follow(position: LogPosition | undefined, cancellation: Cancellation): AsyncIterable<CommitGroup> {
    const reader = new ChainReader(this.#stream);
    let version = position?.version ?? 0;
    let endAtStart: number | undefined;
    for await (const message of this.#stream.read(1, cancellation)) {
      const stored = await reader.accept(message);
      if (!stored) continue;
      const { record, isStart } = stored;
      if (position && position.clusterId !== record.clusterId) {
        throw new StartupError(
          `the data is of cluster ${position.clusterId}, but the log in NATS is of cluster ${record.clusterId}: ${ADVICE}`,
        );
      }
      if (record.version < version) {
        endAtStart ??= (await this.#stream.state().catch(() => undefined))?.lastSequence;
        if (endAtStart !== undefined && reader.sequence >= endAtStart) {
          throw new StartupError(
            `the data, at version ${version}, is ahead of the log in NATS, which ends at ${record.version}: ${ADVICE}`,
          );
        }
      }
      if (position?.version === version && hasDiverged(position, record))
        throw new StartupError(`the data, at version ${version}, has commits that the log in NATS does not: ${ADVICE}`);
      if (record.version <= version) continue;
      version = record.version;
      yield {
        ...(await new Pacer(this.#clock, cancellation).finish(decodeCommitsInSteps(record))),
        isCatalogOnly: isStart && record.type === 'catalog',
      };
    }
  }

  /** What a reader gets from NATS is already on its disks. */
  async whenDurable(): Promise<void> {}
}
