/** A storage node over the network: its server, and its client. */
import { decodeBatch, encodeBatch, lightSlices, memoize, outputSlots } from '@syndrdb/execution';
import type { Batch, Key, Mutation } from '@syndrdb/model';
import type {
  BundleSample,
  BundleScope,
  Cancellation,
  FragmentRequest,
  NodeProfile,
  PageCacheStats,
  PartitionSource,
  Plan,
  ReadScope,
  StorageNode,
  VacuumOutcome,
  Version,
} from '@syndrdb/protocol';
import * as wire from '@syndrdb/protocol/generated/storage_node';
import { LRUCache } from 'lru-cache';
import { Packr } from 'msgpackr';
import { NO_BYTES } from '../framing.ts';
import type { Link, Peer } from '../link.ts';
import { type Service, service } from '../rpc-server.ts';
import { keyFromWire, keyToWire, mutationFromWire, mutationToWire, rangeFromWire, rangeToWire } from './messages.ts';

const PLAN_SLOTS = 256;
const PARTITION_LISTS_MAX = 512;
const METHODS = wire.StorageNodeDefinition.methods;

const packr = new Packr({ useRecords: false, int64AsType: 'bigint' });

const partitionsToWire = memoize((partitions: readonly number[]) => Buffer.from(partitions));
/** A planner asks for the same few lists again and again, and the node keeps what it has worked out for each array. */
const PARTITION_LISTS = new LRUCache<string, readonly number[]>({
  max: PARTITION_LISTS_MAX,
  memoMethod: (text) => Array.from(Buffer.from(text, 'latin1')),
});

function scopeToWire({ version, partitions }: ReadScope): wire.ReadScope {
  return { version, partitions: partitionsToWire(partitions) };
}

function scopeFromWire(scope: wire.ReadScope | undefined): ReadScope {
  return { version: scope?.version ?? 0, partitions: PARTITION_LISTS.memo(scope?.partitions.toString('latin1') ?? '') };
}

async function* fragmentParts(
  node: StorageNode,
  request: wire.FragmentRequest,
  plan: Plan,
  cancellation: Cancellation,
): AsyncIterable<wire.FragmentPart> {
  const profiles: NodeProfile[] = [];
  const batches = node.runFragment(
    {
      ...scopeFromWire(request.scope),
      plan,
      parameters: packr.unpack(request.parameters),
      ranges: request.hasRanges ? request.ranges.map(rangeFromWire) : undefined,
      hiddenKeys: request.hiddenKeys.map(keyFromWire),
      onProfile: request.wantsProfile ? (reported) => profiles.push(...reported) : undefined,
    },
    cancellation,
  );
  const slots = outputSlots(plan);
  for await (const batch of batches)
    for (const slice of lightSlices(batch, slots)) yield { batch: encodeBatch(slice), profiles: [] };
  if (request.wantsProfile) yield { batch: NO_BYTES, profiles };
}

export function storageNodeService(node: StorageNode & PartitionSource): Service {
  return service(wire.StorageNodeDefinition, () => {
    const plans: Plan[] = [];
    return {
      readCatalog: async ({ version }, cancellation) => ({
        mutations: (await node.readCatalog(version, cancellation)).map(mutationToWire),
      }),
      runFragment(request, cancellation) {
        if (request.plan.length > 0) plans[request.planSlot % PLAN_SLOTS] = packr.unpack(request.plan);
        return fragmentParts(node, request, plans[request.planSlot], cancellation);
      },
      async sampleBundle({ scope, databaseId, bundleId, sampleSize }, cancellation) {
        const sample = await node.sampleBundle(
          { ...scopeFromWire(scope), databaseId, bundleId },
          sampleSize,
          cancellation,
        );
        return { ...sample, documents: [...sample.documents], invalidIndexes: [...sample.invalidIndexes] };
      },
      retainSnapshots: ({ versions }) => node.retainSnapshots(versions).then(() => ({})),
      getPageCacheStats: () => node.pageCacheStats(),
      checkpoint: ({ version }, cancellation) => node.checkpoint(version, cancellation).then(() => ({})),
      vacuum: ({ version, isFull }, cancellation) => node.vacuum(version, isFull, cancellation),
      async *copyPartitions(scope, cancellation) {
        for await (const documents of node.copyPartitions(scopeFromWire(scope), cancellation))
          yield { mutations: documents.map(mutationToWire) };
      },
      async *copyDocuments({ version, keys }, cancellation) {
        for await (const documents of node.copyDocuments(version, keys.map(keyFromWire), cancellation))
          yield { mutations: documents.map(mutationToWire) };
      },
    };
  });
}

/** The client's copy of which plan is in which of a link's slots. They are reused in turn. */
class SentPlans {
  readonly link: Link;
  readonly #plans: Plan[] = [];
  readonly #slots = new Map<Plan, number>();
  #nextSlot = 0;

  constructor(link: Link) {
    this.link = link;
  }

  /** The request must be sent before any other is made. */
  reference(plan: Plan): Pick<wire.FragmentRequest, 'plan' | 'planSlot'> {
    const known = this.#slots.get(plan);
    if (known !== undefined) return { planSlot: known, plan: NO_BYTES };
    const packed = packr.pack(plan);
    const planSlot = this.#nextSlot++ % PLAN_SLOTS;
    this.#slots.delete(this.#plans[planSlot]);
    this.#slots.set(plan, planSlot);
    this.#plans[planSlot] = plan;
    return { planSlot, plan: packed };
  }
}

export class RemoteStorageNode implements StorageNode, PartitionSource {
  readonly #peer: Peer;
  #sent?: SentPlans;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  async readCatalog(version: Version, cancellation: Cancellation): Promise<readonly Mutation[]> {
    return (await this.#peer.link().call(METHODS.readCatalog, { version }, { cancellation })).mutations.map(
      mutationFromWire,
    );
  }

  async *runFragment(request: FragmentRequest, cancellation: Cancellation): AsyncIterable<Batch> {
    const { ranges, onProfile } = request;
    const link = this.#peer.link();
    // A call that is refused before it is sent would leave the two ends' slots at odds.
    cancellation.throwIfCancelled();
    if (this.#sent?.link !== link) this.#sent = new SentPlans(link);
    const message = {
      scope: scopeToWire(request),
      parameters: packr.pack(request.parameters),
      hasRanges: ranges !== undefined,
      ranges: ranges?.map(rangeToWire) ?? [],
      hiddenKeys: request.hiddenKeys.map(keyToWire),
      wantsProfile: onProfile !== undefined,
      ...this.#sent.reference(request.plan),
    };
    const parts = link.stream(METHODS.runFragment, message, { cancellation, isOrdered: true })[Symbol.asyncIterator]();
    const next = async (): Promise<Buffer | undefined> => {
      const { done, value } = await parts.next();
      if (!done && value.batch.length === 0) onProfile?.(value.profiles);
      return done || value.batch.length === 0 ? undefined : value.batch;
    };
    try {
      for (let bytes = await next(); bytes; bytes = await next()) yield decodeBatch(bytes);
    } finally {
      // The profile comes last, so a profiled fragment is read to its end.
      if (onProfile) while (await next());
      await parts.return?.();
    }
  }

  async sampleBundle(scope: BundleScope, sampleSize: number, cancellation: Cancellation): Promise<BundleSample> {
    const { databaseId, bundleId } = scope;
    return this.#peer
      .link()
      .call(METHODS.sampleBundle, { scope: scopeToWire(scope), databaseId, bundleId, sampleSize }, { cancellation });
  }

  async retainSnapshots(versions: readonly Version[]): Promise<void> {
    await this.#peer.link().call(METHODS.retainSnapshots, { versions: [...versions] });
  }

  async pageCacheStats(): Promise<PageCacheStats> {
    return this.#peer.link().call(METHODS.getPageCacheStats, {});
  }

  async checkpoint(version: Version, cancellation: Cancellation): Promise<void> {
    await this.#peer.link().call(METHODS.checkpoint, { version }, { cancellation });
  }

  async vacuum(version: Version, isFull: boolean, cancellation: Cancellation): Promise<VacuumOutcome> {
    return this.#peer.link().call(METHODS.vacuum, { version, isFull }, { cancellation });
  }

  async *copyPartitions(scope: ReadScope, cancellation: Cancellation): AsyncIterable<readonly Mutation[]> {
    for await (const { mutations } of this.#peer
      .link()
      .stream(METHODS.copyPartitions, scopeToWire(scope), { cancellation })) {
      yield mutations.map(mutationFromWire);
    }
  }

  async *copyDocuments(
    version: Version,
    keys: readonly Key[],
    cancellation: Cancellation,
  ): AsyncIterable<readonly Mutation[]> {
    const request = { version, keys: keys.map(keyToWire) };
    for await (const { mutations } of this.#peer.link().stream(METHODS.copyDocuments, request, { cancellation }))
      yield mutations.map(mutationFromWire);
  }
}
