/**
 * A JetStream stream as a numbered list of messages. It speaks JetStream's request API directly, because the library's
 * consumers skip missing messages silently and its direct gets can be stale. Any call may fail while NATS elects a leader.
 */
import type { Cancellation } from '@syndrdb/protocol';
import { createInbox, headers, type Msg, type NatsConnection } from 'nats';
import type { Host } from '../host.ts';
import { sleep } from '../timing.ts';

const REQUEST_TIMEOUT_MS = 1500;
const RETRY_DELAY_MS = 200;
const WRONG_LAST_SEQUENCE = 10_071;
const NO_SUCH_MESSAGE = 10_037;
const NO_SUCH_STREAM = 10_059;
const NANOSECONDS_PER_MS = 1_000_000;
/** One pull, which is also the most that a reader holds unread. */
const PULL = { batch: 512, max_bytes: 16 * 1024 * 1024, expires: 1000 * NANOSECONDS_PER_MS };
const PULL_SILENCE_MS = 2000;
const CONSUMER_IDLE_MS = 30_000;
const REPLICA_SILENCE_MS = 5000;
const DELETES_AT_ONCE = 64;

export interface StreamMessage {
  readonly sequence: number;
  readonly data: Buffer;
  /** The messages just before it are missing, and not because the stream's start was deleted. */
  readonly isAfterHole?: boolean;
}

export interface StreamState {
  readonly firstSequence: number;
  readonly lastSequence: number;
  readonly sizeBytes: number;
  /** Copies that the leader has not heard from lately. */
  readonly missingReplicas: number;
}

/** A copy other than the leader's. */
interface Replica {
  readonly offline?: boolean;
  readonly current: boolean;
  /** Nanoseconds since the leader heard from it, but also 0 if this leader never has. */
  readonly active: number;
}

function isHeard({ offline, current, active }: Replica): boolean {
  return !offline && (active > 0 || current) && active <= REPLICA_SILENCE_MS * NANOSECONDS_PER_MS;
}

class ApiError extends Error {
  readonly apiCode: number;

  constructor({ err_code, description }: { err_code: number; description: string }) {
    super(`JetStream: ${description}`);
    this.apiCode = err_code;
  }
}

function hasApiCode(error: unknown, code: number): boolean {
  return error instanceof ApiError && error.apiCode === code;
}

function answerOf<Answer>(message: Msg): Answer {
  const answer = message.json<Answer & { error?: { err_code: number; description: string } }>();
  if (answer.error) throw new ApiError(answer.error);
  return answer;
}

/** Before 2.9.18, a server that replays a purge while recovering deletes the whole stream. */
function purgesSafely(version = '0.0.0'): boolean {
  const [major, minor, patch] = version.split('.').map((part) => Number.parseInt(part, 10));
  return major * 1e6 + minor * 1e3 + patch >= 2_009_018;
}

export class Stream {
  readonly #connection: NatsConnection;
  readonly #name: string;
  readonly #host: Host;

  constructor(connection: NatsConnection, name: string, host: Host) {
    this.#connection = connection;
    this.#name = name;
    this.#host = host;
  }

  /** Makes the stream unless it exists. Nothing in it ever expires. */
  async create(replicas: number): Promise<void> {
    try {
      await this.state();
    } catch (error) {
      if (!hasApiCode(error, NO_SUCH_STREAM)) throw error;
      const config = {
        name: this.#name,
        subjects: [this.#name],
        storage: 'file',
        num_replicas: replicas,
        retention: 'limits',
        discard: 'new',
      };
      await this.#request(`STREAM.CREATE.${this.#name}`, config);
    }
  }

  async state(): Promise<StreamState> {
    type Info = {
      config: { num_replicas: number };
      state: { first_seq: number; last_seq: number; bytes: number };
      cluster?: { name?: string; leader?: string; replicas?: Replica[] };
    };
    const { config, state, cluster } = await this.#request<Info>(`STREAM.INFO.${this.#name}`, {});
    // Without a leader, any replica answers, with whatever it happens to have.
    if (cluster?.name && !cluster.leader) throw new Error('JetStream: the stream has no leader');
    const missingReplicas = Math.max(config.num_replicas - 1 - (cluster?.replicas ?? []).filter(isHeard).length, 0);
    return { firstSequence: state.first_seq, lastSequence: state.last_seq, sizeBytes: state.bytes, missingReplicas };
  }

  /** Stores the message as number `sequence`; false if that is not the next number. After a failure it may or may not be there. */
  async append(data: Buffer, sequence: number): Promise<boolean> {
    const fence = headers();
    fence.set('Nats-Expected-Last-Sequence', String(sequence - 1));
    try {
      const { seq } = answerOf<{ seq: number }>(
        await this.#connection.request(this.#name, data, { headers: fence, timeout: REQUEST_TIMEOUT_MS }),
      );
      return seq === sequence;
    } catch (error) {
      if (hasApiCode(error, WRONG_LAST_SEQUENCE)) return false;
      throw error;
    }
  }

  /** From the leader. */
  async get(sequence: number): Promise<Buffer | undefined> {
    try {
      const { message } = await this.#request<{ message: { data: string } }>(`STREAM.MSG.GET.${this.#name}`, {
        seq: sequence,
      });
      return Buffer.from(message.data, 'base64');
    } catch (error) {
      if (hasApiCode(error, NO_SUCH_MESSAGE)) return undefined;
      throw error;
    }
  }

  async deleteBefore(end: number): Promise<void> {
    if (purgesSafely(this.#connection.info?.version)) {
      await this.#request(`STREAM.PURGE.${this.#name}`, { seq: end });
      return;
    }
    let { firstSequence: next } = await this.state();
    // The first goes alone: while it is there readers start from it, and would take a gap after it for damage.
    for (let count = 1; next < end; next += count, count = DELETES_AT_ONCE) {
      const sequences = Array.from({ length: Math.min(count, end - next) }, (_, offset) => next + offset);
      const deletes = await Promise.allSettled(
        sequences.map((seq) => this.#request(`STREAM.MSG.DELETE.${this.#name}`, { seq, no_erase: true })),
      );
      // One that an interrupted run had deleted already fails; what counts is where the stream now starts.
      const failure = deletes.find((outcome) => outcome.status === 'rejected');
      if (failure && (await this.state()).firstSequence < next + sequences.length) throw failure.reason;
    }
  }

  /**
   * The messages from `first` on, in ascending order, until cancelled; it outlasts any outage. Numbers are skipped only
   * where the stream lacks them. An undefined between them says that the reader had to start over.
   */
  async *read(first: number, cancellation: Cancellation): AsyncIterable<StreamMessage | undefined> {
    let next = first;
    while (!cancellation.reason) {
      try {
        let isFirst = true;
        for await (const message of this.#consume(next, cancellation)) {
          // A message lost on the way looks like a gap; only a new consumer can tell.
          if (message.sequence < next || (message.sequence > next && !isFirst)) break;
          // If NATS cannot say which it is, the reader starts over: a hole must never pass for trimming.
          const isAfterHole = message.sequence > next && (await this.state()).firstSequence <= next;
          [next, isFirst] = [message.sequence + 1, false];
          yield isAfterHole ? { ...message, isAfterHole } : message;
        }
      } catch (error) {
        this.#host.logger.debug({ err: error }, 'reading the log from NATS failed');
        await sleep(this.#host.clock, RETRY_DELAY_MS, cancellation).catch(() => undefined);
      }
      if (!cancellation.reason) yield undefined;
    }
  }

  /** Ends when the consumer seems to be gone, or is no longer being given anything. */
  async *#consume(first: number, cancellation: Cancellation): AsyncIterable<StreamMessage> {
    const config = {
      deliver_policy: 'by_start_sequence',
      opt_start_seq: first,
      ack_policy: 'none',
      num_replicas: 1,
      mem_storage: true,
      inactive_threshold: CONSUMER_IDLE_MS * NANOSECONDS_PER_MS,
    };
    const { name } = await this.#request<{ name: string }>(`CONSUMER.CREATE.${this.#name}`, {
      stream_name: this.#name,
      config,
    });
    const { clock } = this.#host;
    const inbox = createInbox();
    let arrived: Msg[] = [];
    let wake = (): void => {};
    const subscription = this.#connection.subscribe(inbox, {
      callback: (error, message) => {
        if (!error) arrived.push(message);
        wake();
      },
    });
    const stopListening = cancellation.onCancel(() => wake());
    try {
      for (let [awaited, emptyPulls] = [0, 0]; emptyPulls < 3 && !cancellation.reason; ) {
        if (awaited === 0) {
          this.#connection.publish(`$JS.API.CONSUMER.MSG.NEXT.${this.#name}.${name}`, JSON.stringify(PULL), {
            reply: inbox,
          });
          awaited = PULL.batch;
        }
        if (arrived.length === 0) {
          const stopTimer = clock.after(PULL_SILENCE_MS, () => void clock.nextTurn().then(wake));
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
          stopTimer();
          if (arrived.length === 0) return;
        }
        const messages = arrived;
        arrived = [];
        for (const { reply, data } of messages) {
          // A message without a reply subject is a status, which ends the pull.
          [awaited, emptyPulls] = reply ? [Math.max(awaited - 1, 0), 0] : [0, emptyPulls + 1];
          if (reply)
            yield { sequence: sequenceIn(reply), data: Buffer.from(data.buffer, data.byteOffset, data.length) };
        }
      }
    } finally {
      stopListening();
      if (!this.#connection.isClosed()) {
        subscription.unsubscribe();
        this.#request(`CONSUMER.DELETE.${this.#name}.${name}`).catch(() => undefined);
      }
    }
  }

  async #request<Answer>(operation: string, body?: object): Promise<Answer> {
    return answerOf(
      await this.#connection.request(`$JS.API.${operation}`, body ? JSON.stringify(body) : '', {
        timeout: REQUEST_TIMEOUT_MS,
      }),
    );
  }
}

/** `$JS.ACK.stream.consumer.deliveries.SEQUENCE.…`; newer servers may put a domain and an account first. */
function sequenceIn(replySubject: string): number {
  const parts = replySubject.split('.');
  return Number(parts[parts.length === 9 ? 5 : 7]);
}
