/** The active committer's care of the storage nodes: it watches their heartbeats, and changes the placement through the log. */
import { isDeepStrictEqual } from 'node:util';
import { type PlacementRecord, putRecord } from '@syndrdb/model';
import {
  type Cancellation,
  DatabaseError,
  type Member,
  type MemberStatus,
  type Membership,
  SERVICE_NAMES,
  type StorageStatus,
  type Version,
} from '@syndrdb/protocol';
import { type Host, randomHex, type Settings, sleep } from '@syndrdb/runtime';
import type { LogKnowledge } from '../jetstream/log-knowledge.ts';
import type { WalReplication } from '../wal-replication.ts';
import { type NodeFacts, namedNodes, nextPlacement } from './next-placement.ts';

const STEP_PERIOD_MS = 250;

export type PartitionState = 'healthy' | 'moving' | 'under_replicated' | 'unavailable';

export interface PlacementControllerOptions {
  readonly committer: WalReplication;
  readonly knowledge: LogKnowledge;
  readonly membership: Membership;
  readonly settings: Settings;
  readonly host: Host;
  readonly term: Cancellation;
}

export class PlacementController {
  readonly #options: PlacementControllerOptions;
  /** When each named node was first missed in this term. So after everything restarts, each has its whole grace period. */
  readonly #missedAtMs = new Map<string, number>();
  readonly #drainsWanted = new Set<string>();
  /** A node's report says nothing of the placement unless it has applied this version. */
  #placementVersion: Version;

  constructor(options: PlacementControllerOptions) {
    const { committer, membership, term, host } = options;
    this.#options = options;
    this.#placementVersion = committer.lastVersion;
    term.onCancel(membership.onChange(() => committer.noteStorage([...this.#live().values()])));
    this.#run().catch((error) => {
      if (!term.reason) host.logger.error({ err: error }, 'the placement controller stopped');
    });
  }

  /** No node that has partitions needs the log up to here. One that is away holds it all back until it is replaced. */
  releasedVersion(): Version {
    const live = this.#live();
    return Math.min(...[...namedNodes(this.#placement.partitions)].map((id) => live.get(id)?.flushedVersion ?? 0));
  }

  async drainNode(id: string, cancellation: Cancellation): Promise<void> {
    const { settings, host, term } = this.#options;
    const isNamed = (): boolean => namedNodes(this.#placement.partitions).has(id);
    const live = [...this.#live().keys()];
    if (!live.includes(id) && !isNamed()) {
      throw new DatabaseError('ERR_NOT_FOUND', `storage node '${id}' not found`, {
        hint: 'SHOW CLUSTER lists the nodes.',
      });
    }
    const staying = live.filter(
      (other) => other !== id && !this.#placement.drained.includes(other) && !this.#drainsWanted.has(other),
    );
    if (staying.length < settings.replicationFactor) {
      const message = `cannot drain node '${id}': ${staying.length} would be left, and replicationFactor = ${settings.replicationFactor}`;
      throw new DatabaseError('ERR_INVALID_STATEMENT', message, { hint: 'Add a storage node first.' });
    }
    this.#refuseIfStranded(id);
    this.#drainsWanted.add(id);
    while (this.#drainsWanted.has(id) || isNamed()) {
      await sleep(host.clock, STEP_PERIOD_MS, cancellation);
      term.throwIfCancelled();
      this.#refuseIfStranded(id);
    }
  }

  /** A partition can leave a node only by being copied from one that runs. */
  #refuseIfStranded(id: string): void {
    const live = this.#live();
    const stranded = this.#placement.partitions.find(
      ({ holders }) => holders.includes(id) && !holders.some((holder) => live.has(holder)),
    );
    if (!stranded) return;
    const message = `cannot drain node '${id}': some of its partitions are only on ${stranded.holders.join(' and ')}, which are down`;
    const hint = 'Start one of them. If their data is gone, restore a backup into a new cluster.';
    throw new DatabaseError('ERR_INVALID_STATEMENT', message, { hint });
  }

  members(): MemberStatus[] {
    const { membership, committer } = this.#options;
    const { partitions } = this.#placement;
    const describe = ({ service, id, state, storage }: Member): MemberStatus => {
      if (service !== 'storage-node') return { service, node: id, state };
      return {
        service,
        node: id,
        state: storage ? this.#stateOf(id) : state,
        partitions: partitions.filter(({ holders }) => holders.includes(id)).length,
        documents: storage?.documents,
        lag: storage && Math.max(0, committer.lastVersion - storage.appliedVersion),
      };
    };
    const live = membership.members();
    const missing = [...namedNodes(partitions)].filter((id) => !live.some((member) => member.id === id));
    const all = [...live, ...missing.map((id): Member => ({ service: 'storage-node', id, state: 'down' }))];
    const rank = ({ service }: Member): number => SERVICE_NAMES.indexOf(service);
    return all.sort((left, right) => rank(left) - rank(right) || left.id.localeCompare(right.id)).map(describe);
  }

  partitionStates(): PartitionState[] {
    const live = new Map([...this.#live()].map(([id, status]) => [id, new Set(status.completePartitions)]));
    return this.#placement.partitions.map(({ holders, receivers }, partition) => {
      const copies = holders.filter((id) => live.get(id)?.has(partition)).length;
      if (copies < this.#options.settings.replicationFactor) return copies === 0 ? 'unavailable' : 'under_replicated';
      return receivers.length > 0 ? 'moving' : 'healthy';
    });
  }

  get #placement(): PlacementRecord {
    return this.#options.knowledge.catalog.placement;
  }

  #live(): Map<string, StorageStatus> {
    return new Map(
      this.#options.membership.members().flatMap(({ id, storage }) => (storage ? [[id, storage] as const] : [])),
    );
  }

  #stateOf(id: string): string {
    const { partitions, drained } = this.#placement;
    if (drained.includes(id)) return namedNodes(partitions).has(id) ? 'draining' : 'drained';
    return partitions.some(({ receivers }) => receivers.includes(id)) ? 'receiving' : 'up';
  }

  #facts(): Map<string, NodeFacts> {
    const { host, settings } = this.#options;
    const facts = new Map<string, NodeFacts>();
    for (const [id, { appliedVersion, completePartitions }] of this.#live()) {
      facts.set(id, {
        state: 'live',
        complete: appliedVersion >= this.#placementVersion ? new Set(completePartitions) : undefined,
      });
    }
    const missing = [...namedNodes(this.#placement.partitions)].filter((id) => !facts.has(id));
    const nowMs = host.clock.monotonicMs();
    for (const id of this.#missedAtMs.keys()) if (!missing.includes(id)) this.#missedAtMs.delete(id);
    for (const id of missing) {
      const missedAtMs = this.#missedAtMs.get(id) ?? nowMs;
      this.#missedAtMs.set(id, missedAtMs);
      // Draining a node that is down says that it will not be back.
      const isLost = nowMs - missedAtMs >= settings.nodeGraceSeconds * 1000 || this.#placement.drained.includes(id);
      facts.set(id, { state: isLost ? 'lost' : 'away' });
    }
    return facts;
  }

  async #run(): Promise<void> {
    const { committer, settings, host, term } = this.#options;
    /** What was known when there was last nothing to change. The same again needs no planning. */
    let settled: unknown;
    for (;;) {
      await sleep(host.clock, STEP_PERIOD_MS, term);
      const current = this.#placement;
      const drains = [...this.#drainsWanted];
      const wanted =
        drains.length > 0 ? { ...current, drained: [...new Set([...current.drained, ...drains])] } : current;
      const facts = this.#facts();
      if (isDeepStrictEqual([wanted, facts], settled)) continue;
      const next = nextPlacement(wanted, facts, settings.replicationFactor);
      if (next === current) {
        settled = [current, facts];
        continue;
      }
      const request = {
        id: randomHex(host, 8),
        readVersion: committer.lastVersion,
        reads: { keys: [], ranges: [] },
        touchedKeys: [],
      };
      const outcome = await committer.commit({ ...request, mutations: [putRecord(next)] }).catch((error) => {
        host.logger.warn({ err: error }, 'a new placement could not be committed');
      });
      if (outcome?.kind !== 'committed') continue;
      this.#placementVersion = outcome.version;
      for (const id of drains) this.#drainsWanted.delete(id);
      const moving = next.partitions.filter(({ receivers }) => receivers.length > 0).length;
      host.logger.info({ version: outcome.version, moving, drained: next.drained }, 'the placement changed');
    }
  }
}
