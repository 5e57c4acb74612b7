/**
 * One term as the writer of the cluster's log. Every message is fenced by the number it must get, so of two instances
 * that both believe themselves active only one can write, and the other finds out at its next message.
 */
import { Cancellation, DatabaseError, type LoggedCommit, type Version } from '@syndrdb/protocol';
import { CLUSTER_ID_BYTES, encodeRecordInSteps, type LogRecord } from '@syndrdb/protocol/log';
import { every, type Host, Pacer, randomHex, type Settings, sleep } from '@syndrdb/runtime';
import type { Stream } from '@syndrdb/runtime/nats';
import type { CommitLog } from '../commit-log.ts';
import { partBytes } from '../committer/disk-room.ts';
import type { LogKnowledge } from './log-knowledge.ts';
import { messagesOf } from './messages.ts';

/** How long after sending a message that was stored this instance is sure that no other has taken over. */
export const LEASE_MS = 2000;
const RENEWAL_PERIOD_MS = LEASE_MS / 8;
const RESEND_DELAY_MS = 100;
/** So that an idle log, which grows only by renewals, is trimmed too. */
const SECTION_MESSAGES_MAX = 20_000;

export interface StreamLogOptions {
  readonly stream: Stream;
  readonly knowledge: LogKnowledge;
  readonly settings: Settings;
  readonly host: Host;
}

export class StreamLog implements CommitLog {
  roomBytes = Number.POSITIVE_INFINITY;
  /** Cancelled when the term is over. */
  readonly term = new Cancellation();
  readonly #options: StreamLogOptions;
  readonly #clusterId: string;
  readonly #epoch: number;
  /** The last write begun; the next waits for it. */
  #writing: Promise<unknown> = Promise.resolve();
  #writeCount = 0;
  #leaseEndMs = 0;
  /** Whether that happened while the current record was being written. */
  #hasDiskFilled = false;

  constructor(options: StreamLogOptions) {
    const { knowledge, host } = options;
    this.#options = options;
    this.#clusterId = knowledge.reader.head?.clusterId ?? randomHex(host, CLUSTER_ID_BYTES);
    this.#epoch = (knowledge.reader.head?.epoch ?? 0) + 1;
    this.term.onCancel(every(host.clock, RENEWAL_PERIOD_MS, () => this.#renewIfIdle()));
  }

  get lastVersion(): Version {
    return this.#options.knowledge.reader.head?.version ?? 0;
  }

  get lastTimestampMs(): number {
    return this.#options.knowledge.lastTimestampMs;
  }

  get hasLease(): boolean {
    return !this.term.reason && this.#options.host.clock.monotonicMs() < this.#leaseEndMs;
  }

  /** The first record of a term, unless the log is empty. It fails if another instance wrote first. */
  claim(): Promise<void> {
    // Without an id of its own, two claimants would write the same bytes, and each take the other's for its own.
    const mark = {
      id: randomHex(this.#options.host, 8),
      version: this.lastVersion,
      timestampMs: this.lastTimestampMs,
      mutations: [],
    };
    return this.#inTurn(() => this.#write('epoch', [mark]));
  }

  append(commits: readonly LoggedCommit[]): Promise<void> {
    return this.#inTurn(async () => {
      await this.#markBoundaryIfDue();
      await this.#write(this.lastVersion === 0 ? 'genesis' : 'commits', commits);
    });
  }

  /** The rest of a record that is half written is then given up, or it would take whatever room is made. */
  noteDiskFull(): void {
    this.#hasDiskFilled = true;
  }

  /** Resolves once nothing more is being written. */
  async end(reason: DatabaseError): Promise<void> {
    this.term.cancel(reason);
    await this.#writing;
  }

  #inTurn(write: () => Promise<void>): Promise<void> {
    this.#writeCount++;
    const written = this.#writing.then(write).finally(() => this.#writeCount--);
    this.#writing = written.catch(() => undefined);
    return written;
  }

  #renewIfIdle(): void {
    const isRecent = this.#leaseEndMs - this.#options.host.clock.monotonicMs() > LEASE_MS - RENEWAL_PERIOD_MS;
    if (this.#writeCount > 0 || isRecent || this.lastVersion === 0) return;
    // It can fail only by ending the term, or on a full disk, after which it is tried again.
    this.#inTurn(() => this.#markBoundaryIfDue().then(() => this.#write('lease', []))).catch(() => undefined);
  }

  async #markBoundaryIfDue(): Promise<void> {
    const { knowledge, settings } = this.#options;
    const messageCount = knowledge.reader.sequence - (knowledge.boundaries.at(-1)?.sequence ?? 0);
    if (knowledge.bytesSinceBoundary < partBytes(settings, this.roomBytes) && messageCount < SECTION_MESSAGES_MAX)
      return;
    const { lastVersion: version, lastTimestampMs: timestampMs } = this;
    await this.#write('catalog', [{ id: '', version, timestampMs, mutations: knowledge.catalog.entries() }]);
  }

  async #write(type: LogRecord['type'], commits: readonly LoggedCommit[]): Promise<void> {
    const { knowledge, host } = this.#options;
    const { reader } = knowledge;
    this.term.throwIfCancelled();
    const header = {
      type,
      clusterId: this.#clusterId,
      epoch: this.#epoch,
      version: commits.at(-1)?.version ?? this.lastVersion,
      durableVersion: this.lastVersion,
      previousChecksum: reader.head?.checksum ?? 0,
    };
    const record = await new Pacer(host.clock, this.term).finish(encodeRecordInSteps(header, commits));
    const firstSequence = reader.sequence + 1;
    let sequence = firstSequence;
    this.#hasDiskFilled = false;
    for (const message of messagesOf(record)) {
      if (this.#hasDiskFilled) {
        knowledge.noteAbandoned(sequence - 1, record);
        throw new DatabaseError(
          'ERR_DISK_FULL',
          'the disk of NATS filled while the commit was written: it is not saved',
        );
      }
      const sentAtMs = host.clock.monotonicMs();
      await this.#store(message, sequence++);
      this.#leaseEndMs = sentAtMs + LEASE_MS;
    }
    reader.advance(record, sequence - 1);
    knowledge.note({ record, firstSequence, isStart: false }, commits);
  }

  /** A timeout leaves the outcome open, so the same bytes are sent until it is known. */
  async #store(message: Buffer, sequence: number): Promise<void> {
    const { stream, host } = this.#options;
    while (!this.term.reason) {
      try {
        if (await stream.append(message, sequence)) return;
        const stored = await stream.get(sequence);
        if (stored?.equals(message)) return;
        const state = stored ? undefined : await stream.state();
        // With no message there to compare, either the place was trimmed long ago, or NATS has lost what came before it.
        if (!state || state.firstSequence > sequence || state.lastSequence < sequence - 1)
          this.term.cancel(new DatabaseError('ERR_UNAVAILABLE', 'another wal-replication instance has taken over'));
        if (stored) break;
      } catch (error) {
        host.logger.debug({ err: error, sequence }, 'writing to the log in NATS failed');
      }
      await sleep(host.clock, RESEND_DELAY_MS);
      if (this.term.reason)
        throw new DatabaseError(
          'ERR_COMMIT_UNKNOWN',
          'the commit may or may not be saved: its committer gave way while writing it',
        );
    }
    this.term.throwIfCancelled();
  }
}
