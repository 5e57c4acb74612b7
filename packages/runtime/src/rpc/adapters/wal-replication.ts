/** wal-replication over the network: its server, and a client that always speaks to whichever instance is active. */
import {
  Cancellation,
  type CommitOutcome,
  type CommitRequest,
  type Committer,
  DatabaseError,
  type Footprint,
  type HistoryRequest,
  hasCode,
  type LoggedCommit,
  type LogHistory,
  type LogRange,
  type MemberStatus,
  type Placement,
  type ReadPoint,
  type TurnRequest,
} from '@syndrdb/protocol';
import * as wire from '@syndrdb/protocol/generated/wal_replication';
import type { Clock } from '../../host.ts';
import { MEBIBYTE } from '../../settings/setting.ts';
import { Pacer } from '../../timing.ts';
import { ActiveCommitter, ANSWER_DEADLINE_MS } from '../active-committer.ts';
import { type Link, NoAnswer } from '../link.ts';
import type { Network } from '../peers.ts';
import { type Service, service } from '../rpc-server.ts';
import { ReceivedWrites, writesToWire } from './commit-parts.ts';
import { keyFromWire, keyToWire, mutationFromWire, mutationToWire, rangeFromWire, rangeToWire } from './messages.ts';

const METHODS = wire.WalReplicationDefinition.methods;
/** A large commit is given this much longer, so that it is not sent again while it is still being written. */
const DEADLINE_MS_PER_MEBIBYTE = 500;
const NEVER = new Cancellation();

function footprintToWire({ keys, ranges }: Footprint): wire.Footprint {
  return { keys: keys.map(keyToWire), ranges: ranges.map(rangeToWire) };
}

function footprintFromWire(footprint: wire.Footprint | undefined): Footprint {
  return { keys: footprint?.keys.map(keyFromWire) ?? [], ranges: footprint?.ranges.map(rangeFromWire) ?? [] };
}

export function walReplicationService(committer: Committer & Placement & LogHistory, clock: Clock): Service {
  const received = new ReceivedWrites(clock);
  return service(wire.WalReplicationDefinition, () => ({
    getReadPoint: (_, cancellation) => committer.readPoint(cancellation),
    async commit(request) {
      const outcome = await received.use(request, (writes) =>
        committer.commit({
          ...request,
          reads: footprintFromWire(request.reads),
          accounts:
            request.accountKeys.length > 0
              ? { keys: request.accountKeys.map(keyFromWire), version: request.accountsVersion }
              : undefined,
          ...writes,
        }),
      );
      return { version: outcome.kind === 'committed' ? outcome.version : 0 };
    },
    takeTurn: ({ id, footprint }, cancellation) =>
      committer.takeTurn({ id, footprint: footprintFromWire(footprint) }, cancellation).then(() => ({})),
    renewTurn: ({ id }) => committer.renewTurn(id).then(() => ({})),
    endTurn: ({ id }) => committer.endTurn(id).then(() => ({})),
    listMembers: async (_, cancellation) => ({ members: [...(await committer.members(cancellation))] }),
    drainNode: ({ id }, cancellation) => committer.drainNode(id, cancellation).then(() => ({})),
    getLogRange: (_, cancellation) => committer.logRange(cancellation),
    async *readHistory(request, cancellation) {
      for await (const commits of committer.readHistory(request, cancellation))
        yield { commits: commits.map((commit) => ({ ...commit, mutations: commit.mutations.map(mutationToWire) })) };
    },
  }));
}

export class RemoteCommitter implements Committer, Placement, LogHistory {
  readonly #active: ActiveCommitter;
  readonly #clock: Clock;
  /** A request that has not been sent yet, and so will serve every statement that asks until it is. */
  #nextReadPoint?: Promise<ReadPoint>;

  constructor(network: Network) {
    this.#active = new ActiveCommitter(network, (link) =>
      link.call(METHODS.getReadPoint, {}, { deadlineMs: ANSWER_DEADLINE_MS }),
    );
    this.#clock = network.clock;
  }

  /** Whether calls are waiting for an active instance that answers. */
  get isSearching(): boolean {
    return this.#active.isSearching;
  }

  readPoint(cancellation: Cancellation): Promise<ReadPoint> {
    this.#nextReadPoint ??= this.#clock.nextTurn().then(() => {
      this.#nextReadPoint = undefined;
      return this.#active.use(NEVER, (link) => link.call(METHODS.getReadPoint, {}, { deadlineMs: ANSWER_DEADLINE_MS }));
    });
    return cancellation.race(this.#nextReadPoint);
  }

  async commit(request: CommitRequest): Promise<CommitOutcome> {
    const message = {
      ...request,
      reads: footprintToWire(request.reads),
      accountKeys: request.accounts?.keys.map(keyToWire) ?? [],
      accountsVersion: request.accounts?.version ?? 0,
      ...(await new Pacer(this.#clock, NEVER).finish(writesToWire(request))),
      isResend: false,
    };
    const sizeBytes = request.mutations.reduce((total, { key, value }) => total + key.length + (value?.length ?? 0), 0);
    const deadlineMs = ANSWER_DEADLINE_MS + Math.floor((DEADLINE_MS_PER_MEBIBYTE * sizeBytes) / MEBIBYTE);
    try {
      const { version } = await this.#active.use(NEVER, async (link) => {
        try {
          return await link.call(METHODS.commit, message, { deadlineMs });
        } catch (error) {
          // Its committer gave way while writing it, so the next one has read whether it landed.
          const isAskable = hasCode(error, 'ERR_COMMIT_UNKNOWN') && !message.isResend;
          message.isResend ||= error instanceof NoAnswer || isAskable;
          throw isAskable ? new NoAnswer((error as Error).message) : error;
        }
      });
      return version > 0 ? { kind: 'committed', version } : { kind: 'conflict' };
    } catch (error) {
      if (!message.isResend || hasCode(error, 'ERR_COMMIT_UNKNOWN')) throw error;
      throw new DatabaseError('ERR_COMMIT_UNKNOWN', `the commit may or may not be saved: ${(error as Error).message}`);
    }
  }

  async takeTurn({ id, footprint }: TurnRequest, cancellation: Cancellation): Promise<void> {
    await this.#active.use(cancellation, (link) =>
      link.call(METHODS.takeTurn, { id, footprint: footprintToWire(footprint) }, { cancellation }),
    );
  }

  async renewTurn(id: string): Promise<void> {
    await this.#active.link().call(METHODS.renewTurn, { id });
  }

  async endTurn(id: string): Promise<void> {
    await this.#active.link().call(METHODS.endTurn, { id });
  }

  async members(cancellation: Cancellation): Promise<readonly MemberStatus[]> {
    const list = async (link: Link): Promise<wire.Members> =>
      link.call(METHODS.listMembers, {}, { cancellation, deadlineMs: ANSWER_DEADLINE_MS });
    const askLast = async (): Promise<wire.Members> => list(this.#active.link());
    // The last that answered can still tell while it cannot write the log, when `use` would wait.
    const { members } = await askLast().catch(() => this.#active.use(cancellation, list));
    return members as MemberStatus[];
  }

  logRange(cancellation: Cancellation): Promise<LogRange> {
    return this.#active.use(cancellation, (link) => link.call(METHODS.getLogRange, {}, { cancellation }));
  }

  async *readHistory(request: HistoryRequest, cancellation: Cancellation): AsyncIterable<readonly LoggedCommit[]> {
    // The instance that last answered may have given way since.
    await this.readPoint(cancellation);
    for await (const { commits } of this.#active.link().stream(METHODS.readHistory, request, { cancellation }))
      yield commits.map((commit) => ({ ...commit, mutations: commit.mutations.map(mutationFromWire) }));
  }

  async drainNode(id: string, cancellation: Cancellation): Promise<void> {
    await this.#active.use(cancellation, (link) => link.call(METHODS.drainNode, { id }, { cancellation }));
  }
}
