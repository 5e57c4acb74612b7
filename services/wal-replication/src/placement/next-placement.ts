/**
 * Decides the next step towards a placement in which every partition has its copies and every node an equal share. It
 * is a pure function of what is known. A copy is dropped only when enough others are complete on live nodes, and while
 * a partition moves, the holder that will leave it is listed last.
 */
import type { PartitionPlacement, PlacementRecord } from '@syndrdb/model';

export interface NodeFacts {
  /** `away`: it may yet come back. `lost`: its grace period is over. */
  readonly state: 'live' | 'away' | 'lost';
  /** The partitions that it has whole and flushed. Undefined if it has not reported since the last placement. */
  readonly complete?: ReadonlySet<number>;
}

type Nodes = ReadonlyMap<string, NodeFacts>;

interface Draft {
  holders: string[];
  receivers: string[];
}

class Balancer {
  readonly drafts: Draft[];
  readonly #nodes: Nodes;
  readonly #eligible: readonly string[];
  readonly #copies: number;

  constructor({ partitions, drained }: PlacementRecord, nodes: Nodes, replicationFactor: number) {
    this.drafts = partitions.map(({ holders, receivers }) => ({ holders: [...holders], receivers: [...receivers] }));
    this.#nodes = nodes;
    this.#eligible = [...nodes]
      .flatMap(([id, { state }]) => (state !== 'lost' && !drained.includes(id) ? [id] : []))
      .sort();
    this.#copies = Math.min(replicationFactor, this.#eligible.length);
  }

  /** Acts on what the nodes report: copies that are finished, lost, or no longer wanted. */
  settle(): void {
    for (const [partition, draft] of this.drafts.entries()) {
      const has = (id: string): boolean | undefined => this.#nodes.get(id)?.complete?.has(partition);
      const isSound = (id: string): boolean => this.#isLive(id) && has(id) === true;
      if (!draft.holders.some(isSound)) continue;
      const emptied = draft.holders.filter((id) => this.#isLive(id) && has(id) === false);
      const ready = draft.receivers.filter((id) => this.#isEligible(id) && isSound(id));
      // A lost node stays a holder until it is replaced: if it returns before that, its copy may be the only one.
      const kept = draft.holders.filter((id) => !emptied.includes(id));
      draft.receivers = [...draft.receivers, ...emptied].filter((id) => this.#isEligible(id) && !ready.includes(id));
      draft.holders = [
        ...ready,
        ...kept.filter((id) => this.#isEligible(id)),
        ...kept.filter((id) => !this.#isEligible(id)),
      ];
      const staying = draft.holders.slice(0, Math.max(this.#copies, 1));
      if (staying.every((id) => this.#isEligible(id) && isSound(id))) draft.holders = staying;
    }
  }

  /** Moves are planned in rounds, and only while every node is accounted for, so that a restart moves nothing. */
  get isQuiet(): boolean {
    const isMoving = this.drafts.some(
      (draft) => this.#hasSource(draft) && (draft.receivers.length > 0 || this.#staying(draft).length > this.#copies),
    );
    return !isMoving && [...this.#nodes.values()].every(({ state }) => state !== 'away');
  }

  /** Returns whether there was anything to move. */
  planMoves(): boolean {
    const movable = this.drafts.filter((draft) => this.#hasSource(draft));
    const loads = new Map(
      this.#eligible.map((id) => [id, this.drafts.filter(({ holders }) => holders.includes(id)).length]),
    );
    const loadOf = (id: string): number => loads.get(id) ?? 0;
    const byLoad = (): string[] => this.#eligible.toSorted((left, right) => loadOf(left) - loadOf(right));
    const isFreeFor = (id: string, { holders, receivers }: Draft): boolean =>
      !holders.includes(id) && !receivers.includes(id);
    const send = (draft: Draft, id: string): void => {
      draft.receivers.push(id);
      loads.set(id, loadOf(id) + 1);
    };
    for (const draft of movable) {
      const missing = this.#copies - this.#staying(draft).length;
      for (const id of byLoad()
        .filter((candidate) => isFreeFor(candidate, draft))
        .slice(0, Math.max(missing, 0)))
        send(draft, id);
    }
    for (;;) {
      const ordered = byLoad();
      const [lightest, heaviest] = [ordered[0], ordered[ordered.length - 1]];
      const draft = movable.find(
        (one) => one.receivers.length === 0 && one.holders.includes(heaviest) && isFreeFor(lightest, one),
      );
      if (!draft || loadOf(heaviest) - loadOf(lightest) <= 1)
        return movable.some(({ receivers }) => receivers.length > 0);
      send(draft, lightest);
      loads.set(heaviest, loadOf(heaviest) - 1);
      draft.holders = [...draft.holders.filter((id) => id !== heaviest), heaviest];
    }
  }

  /** Reads go to a partition's first holder, so each node should be first for as many as any other. */
  spreadReads(): void {
    const firstCounts = new Map<string, number>();
    const remaining = new Map<string, number>();
    for (const id of this.drafts.flatMap(({ holders }) => holders)) remaining.set(id, (remaining.get(id) ?? 0) + 1);
    const prospectOf = (id: string): number => (firstCounts.get(id) ?? 0) + (remaining.get(id) ?? 0) / this.#copies;
    for (const draft of this.drafts) {
      draft.holders = draft.holders.toSorted().sort((left, right) => prospectOf(left) - prospectOf(right));
      firstCounts.set(draft.holders[0], (firstCounts.get(draft.holders[0]) ?? 0) + 1);
      for (const id of draft.holders) remaining.set(id, (remaining.get(id) ?? 0) - 1);
    }
  }

  #isLive(id: string): boolean {
    return this.#nodes.get(id)?.state === 'live';
  }

  #isEligible(id: string): boolean {
    return this.#eligible.includes(id);
  }

  #hasSource({ holders }: Draft): boolean {
    return holders.some((id) => this.#isLive(id));
  }

  #staying({ holders }: Draft): string[] {
    return holders.filter((id) => this.#isEligible(id));
  }
}

export function namedNodes(partitions: readonly PartitionPlacement[]): Set<string> {
  const named = new Set<string>();
  for (const { holders, receivers } of partitions) {
    for (const id of holders) named.add(id);
    for (const id of receivers) named.add(id);
  }
  return named;
}

/** `nodes` has every live node and every one that the placement names. The result is `current` if nothing should change. */
export function nextPlacement(current: PlacementRecord, nodes: Nodes, replicationFactor: number): PlacementRecord {
  const balancer = new Balancer(current, nodes, replicationFactor);
  balancer.settle();
  if (balancer.isQuiet && !balancer.planMoves()) balancer.spreadReads();
  const named = namedNodes(balancer.drafts);
  // A drained node that has stopped is forgotten, so that it can join again.
  const drained = current.drained.filter((id) => named.has(id) || nodes.has(id));
  const next: PlacementRecord = { kind: 'placement', partitions: balancer.drafts, drained };
  return JSON.stringify(next) === JSON.stringify(current) ? current : next;
}
