/**
 * A wal-replication instance in a cluster. It stands by, following the log, until that has been silent for longer than
 * a lease; then it tries to write the next epoch, and if it does, serves one term as the committer.
 */
import { isCatalogKey } from '@syndrdb/model';
import {
  Cancellation,
  type CommitOutcome,
  type CommitRequest,
  type Committer,
  DatabaseError,
  type HistoryRequest,
  type LoggedCommit,
  type LogHistory,
  type LogRange,
  type MemberStatus,
  type Membership,
  type Placement,
  type ReadPoint,
  type TurnRequest,
} from '@syndrdb/protocol';
import { decodeCommitsInSteps } from '@syndrdb/protocol/log';
import { type Host, Pacer, type Settings, sleep } from '@syndrdb/runtime';
import { type Nats, type NatsServerStatus, natsFault, type Stream } from '@syndrdb/runtime/nats';
import { Archive } from './archive.ts';
import { History } from './history.ts';
import { liveStream } from './jetstream/live-stream.ts';
import { LogKnowledge } from './jetstream/log-knowledge.ts';
import { STREAM_NAME } from './jetstream/messages.ts';
import { LEASE_MS, StreamLog } from './jetstream/stream-log.ts';
import { trimUpTo } from './jetstream/trimmer.ts';
import { type ClusterMetrics, clusterMetrics } from './metrics.ts';
import { firstPlacement } from './placement/first-placement.ts';
import { PlacementController } from './placement/placement-controller.ts';
import { type Disk, systemDisk } from './segments/disk.ts';
import { WalReplication } from './wal-replication.ts';

/** The last message was sent before it was received, so after this much silence its sender's lease is over, even on a slow clock. */
const TAKEOVER_SILENCE_MS = 1.25 * LEASE_MS;
const POLL_PERIOD_MS = 100;
const UPKEEP_PERIOD_MS = 1000;
/** Longer than planners take to find a new committer. */
const UNREACHED_UPKEEPS_MAX = 4;
const NO_LEADER =
  'NATS is electing a leader, or cannot store messages: if it lasts, check the disks and logs of its servers';
const UNREACHED = new DatabaseError('ERR_UNAVAILABLE', 'no query planner can reach this instance');

export interface ClusterCommitterOptions {
  readonly id: string;
  readonly nats: Nats;
  readonly membership: Membership;
  /** Shared by all instances, so that the archive is whole whichever was active. */
  readonly archiveDirectory: string;
  readonly disk?: Disk;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  readonly onRoleChange: () => void;
}

interface Term {
  readonly log: StreamLog;
  readonly committer: WalReplication;
  readonly placement: PlacementController;
  readonly history: History;
}

export class ClusterCommitter implements Committer, Placement, LogHistory {
  readonly #options: ClusterCommitterOptions;
  readonly #stream: Stream;
  readonly #knowledge: LogKnowledge;
  readonly #metrics: ClusterMetrics;
  readonly #stopping = new Cancellation();
  readonly #running: Promise<void>;
  #term?: Term;
  /** Since the last upkeep. */
  #wasReached = false;
  /** As last seen while the log could not be written. */
  #natsServers: readonly NatsServerStatus[] = [];

  constructor(options: ClusterCommitterOptions) {
    this.#options = options;
    this.#stream = options.nats.stream(STREAM_NAME);
    this.#knowledge = new LogKnowledge(this.#stream);
    this.#metrics = clusterMetrics(
      options.host,
      () => this.#term?.log.hasLease === true,
      () => this.#term?.placement,
    );
    this.#running = this.#run().catch((error) => {
      if (!this.#stopping.reason) options.onFatal(error);
    });
  }

  get role(): 'active' | 'standby' {
    return this.#term ? 'active' : 'standby';
  }

  get isStalled(): boolean {
    return this.#term?.log.hasLease === false;
  }

  async readPoint(): Promise<ReadPoint> {
    this.#wasReached = true;
    return this.#leased().committer.readPoint();
  }

  async commit(request: CommitRequest): Promise<CommitOutcome> {
    return this.#leased().committer.commit(request);
  }

  async takeTurn(request: TurnRequest, cancellation: Cancellation): Promise<void> {
    return this.#leased().committer.takeTurn(request, cancellation);
  }

  async renewTurn(id: string): Promise<void> {
    return this.#term?.committer.renewTurn(id);
  }

  async endTurn(id: string): Promise<void> {
    return this.#term?.committer.endTurn(id);
  }

  async drainNode(id: string, cancellation: Cancellation): Promise<void> {
    return this.#leased().placement.drainNode(id, cancellation);
  }

  async logRange(cancellation: Cancellation): Promise<LogRange> {
    return this.#leased().history.logRange(cancellation);
  }

  readHistory(request: HistoryRequest, cancellation: Cancellation): AsyncIterable<readonly LoggedCommit[]> {
    return this.#leased().history.readHistory(request, cancellation);
  }

  async members(): Promise<readonly MemberStatus[]> {
    const { nats, id } = this.#options;
    // Even without a lease, since that is when an operator needs it most.
    const heard = (this.#term ?? this.#leased()).placement.members();
    // The last heartbeat of the instance that this one replaced still says that it is active.
    const services = heard.map((one) => (one.state === 'active' && one.node !== id ? { ...one, state: 'down' } : one));
    const servers = await nats.serverStatuses();
    return [...services, ...servers.map((server): MemberStatus => ({ service: 'nats', ...server }))];
  }

  /** Lets accepted commits reach the log, if it can be reached. */
  async stop(): Promise<void> {
    await Promise.race([this.#term?.committer.stop(), sleep(this.#options.host.clock, LEASE_MS)]);
    this.#stopping.cancel(new DatabaseError('ERR_UNAVAILABLE', 'wal-replication is shutting down'));
    await this.#running;
  }

  #leased(): Term {
    const term = this.#term;
    if (!term) throw new DatabaseError('ERR_UNAVAILABLE', 'no wal-replication instance is active');
    if (term.log.hasLease) return term;
    throw new DatabaseError(
      'ERR_UNAVAILABLE',
      `the commit log cannot be written: ${natsFault(this.#natsServers) ?? NO_LEADER}`,
    );
  }

  async #run(): Promise<void> {
    const { host, settings } = this.#options;
    await this.#createStream();
    for (;;) {
      await this.#standBy();
      const log = new StreamLog({ stream: this.#stream, knowledge: this.#knowledge, settings, host });
      const stopListening = this.#stopping.onCancel((reason) => log.term.cancel(reason));
      try {
        await this.#serve(log);
      } catch (error) {
        if (!log.term.reason) throw error;
        await log.end(log.term.reason);
      } finally {
        stopListening();
      }
      // The standby must win the next term.
      if (log.term.reason === UNREACHED) await sleep(host.clock, TAKEOVER_SILENCE_MS, this.#stopping);
    }
  }

  async #createStream(): Promise<void> {
    const { host, settings } = this.#options;
    for (let lastReason = ''; ; await sleep(host.clock, 2 * POLL_PERIOD_MS, this.#stopping)) {
      try {
        return await this.#stream.create(settings.logReplicas);
      } catch (error) {
        const reason = (error as Error).message;
        if (reason !== lastReason) host.logger.info({ reason }, 'waiting for NATS to create the log');
        lastReason = reason;
      }
    }
  }

  /** Resolves when this instance has read the whole log, and no lease on it can still be running. */
  async #standBy(): Promise<void> {
    const { clock } = this.#options.host;
    const { reader } = this.#knowledge;
    const reading = new Cancellation();
    let heardAtMs = clock.monotonicMs();
    const follow = async (): Promise<void> => {
      for await (const message of this.#stream.read(reader.sequence + 1, reading)) {
        if (message) heardAtMs = clock.monotonicMs();
        const stored = await reader.accept(message);
        if (!stored) continue;
        const { commits } = await new Pacer(clock, new Cancellation()).finish(
          decodeCommitsInSteps(stored.record, isCatalogKey),
        );
        this.#knowledge.note(stored, commits);
      }
    };
    const isSilent = (): boolean => reader.sequence === 0 || clock.monotonicMs() - heardAtMs >= TAKEOVER_SILENCE_MS;
    const watch = async (): Promise<void> => {
      for (;;) {
        await sleep(clock, POLL_PERIOD_MS, this.#stopping);
        const state = isSilent() ? await this.#stream.state().catch(() => undefined) : undefined;
        if (state?.lastSequence === reader.sequence && isSilent()) return;
      }
    };
    const following = follow();
    try {
      await Promise.race([watch(), following]);
    } finally {
      reading.cancel(new DatabaseError('ERR_CANCELLED', 'no longer standing by'));
    }
    await following;
    if (!isSilent()) return this.#standBy();
    if (reader.sequence > 0 && !reader.head)
      throw new Error('the log in NATS has no record to start from: restore from a backup');
  }

  /** Cut off from the planners and not from NATS, this instance would keep its lease for ever, and serve nobody. */
  get #shouldGiveWay(): boolean {
    const members = this.#options.membership.members();
    const isSought = members.some(({ service, isStalled }) => service === 'query-planner' && isStalled);
    const hasStandby = members.some(({ state }) => state === 'standby');
    return hasStandby && !this.isStalled && isSought && !this.#wasReached;
  }

  /** Ends only by failing. */
  async #serve(log: StreamLog): Promise<void> {
    const {
      membership,
      settings,
      host,
      onFatal,
      onRoleChange,
      archiveDirectory,
      nats,
      disk = systemDisk,
    } = this.#options;
    if (log.lastVersion > 0) await log.claim();
    const genesis = (): ReturnType<typeof firstPlacement> => firstPlacement(membership, settings, host, log.term);
    const committer = await WalReplication.start({
      log,
      settings,
      host,
      onFatal,
      genesis,
      recent: this.#knowledge.recent,
    });
    const placement = new PlacementController({
      committer,
      knowledge: this.#knowledge,
      membership,
      settings,
      host,
      term: log.term,
    });
    const archive = new Archive(archiveDirectory, disk, settings, host.clock, host.logger);
    const history = new History(liveStream(this.#stream, this.#knowledge), archive, host.clock);
    this.#term = { log, committer, placement, history };
    host.logger.info({ version: log.lastVersion }, 'now the active committer');
    onRoleChange();
    log.term.onCancel((reason) => {
      this.#term = undefined;
      void committer.stop();
      host.logger.info({ reason: reason.message }, 'no longer the active committer');
      onRoleChange();
    });
    for (let unreachedCount = 0; ; ) {
      await sleep(host.clock, UPKEEP_PERIOD_MS, log.term);
      unreachedCount = this.#shouldGiveWay ? unreachedCount + 1 : 0;
      this.#wasReached = false;
      if (unreachedCount === UNREACHED_UPKEEPS_MAX) log.term.cancel(UNREACHED);
      log.term.throwIfCancelled();
      this.#natsServers = log.hasLease ? [] : await nats.serverStatuses();
      if (this.#natsServers.some(({ state }) => state === 'no JetStream')) log.noteDiskFull();
      try {
        const { sizeBytes, missingReplicas } = await this.#stream.state();
        this.#metrics.logBytes.set(sizeBytes);
        this.#metrics.missingLogReplicas.set(missingReplicas);
        await trimUpTo(placement.releasedVersion(), this.#stream, this.#knowledge, archive, log.term);
      } catch (error) {
        if (log.hasLease) host.logger.warn({ err: error }, 'the log could not be archived and trimmed; trying again');
      }
    }
  }
}
