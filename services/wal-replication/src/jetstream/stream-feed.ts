/** The cluster's log, as a storage node follows it: straight from NATS, so it goes on while a committer fails over. */
import type { Cancellation, CommitFeed, CommitGroup, LogPosition, StorageProgress } from '@syndrdb/protocol';
import { decodeCommits } from '@syndrdb/protocol/log';
import { StartupError } from '@syndrdb/runtime';
import type { Nats, Stream } from '@syndrdb/runtime/nats';
import { ChainReader, STREAM_NAME } from './messages.ts';

const ADVICE =
  'put back the files that belong together, or empty the data directory so that the node copies its share afresh';

export class StreamFeed implements CommitFeed {
  readonly reportProgress: (progress: StorageProgress) => void;
  readonly #stream: Stream;

  /** Progress reaches the committer in the node's heartbeat. */
  constructor(nats: Nats, onProgress: () => void) {
    this.#stream = nats.stream(STREAM_NAME);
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
      if (record.version <= version) continue;
      version = record.version;
      yield { ...decodeCommits(record), isCatalogOnly: isStart && record.type === 'catalog' };
    }
  }

  /** What a reader gets from NATS is already on its disks. */
  async whenDurable(): Promise<void> {}
}
