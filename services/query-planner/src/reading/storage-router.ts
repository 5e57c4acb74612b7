/**
 * Sends reads to the storage nodes that hold the partitions, and hides the loss of a node by asking other holders. It
 * gives a whole answer or an error, never a short answer.
 */
import { mergeStreams, outputSlots, scanOf } from '@syndrdb/execution';
import { ALL_PARTITIONS, type Batch, type BundleRecord, type Mutation, type PlacementRecord } from '@syndrdb/model';
import {
  type BundleSample,
  type Cancellation,
  type Cluster,
  DatabaseError,
  type FragmentRequest,
  hasCode,
  type SortKey,
  type StorageNode,
  type Version,
} from '@syndrdb/protocol';
import { type Clock, type Host, type Logger, Pacer } from '@syndrdb/runtime';
import type { Snapshot } from '../transaction/snapshots.ts';
import { coverFrom } from './covers.ts';

/** An unordered answer cannot be resumed part-way, so this much of it is held back in case its node fails. */
const HELD_BATCHES_MAX = 64;
/** Lookups that are sent together go to the same few nodes, and so share their packets. */
const LOOKUPS_PER_COVER = 256;
const NO_REFUSALS: Refusals = new Map();

type Nodes = ReadonlyMap<string, StorageNode>;
/** By node id. */
type Refusals = ReadonlyMap<string, DatabaseError>;

interface Share {
  readonly id: string;
  readonly node: StorageNode;
  readonly partitions: number[];
  /** Whether any other node holds some of the partitions. */
  isReplicated: boolean;
}

/** The ways to ask for all partitions, while the placement and the live nodes stay the same. */
interface WholeShares {
  readonly placement: PlacementRecord;
  readonly nodes: Nodes;
  /** Over all the nodes, which then work side by side. */
  readonly spread: readonly Share[];
  /** Over few of them. There is one for each node, made when it is first needed. */
  readonly narrow: (readonly Share[])[];
}

/** A read of one key. Aggregates are left out: a sum that is split differently each time would vary in its last digit. */
function isLookup({ ranges, plan }: FragmentRequest): boolean {
  return ranges?.length === 1 && ranges[0].isPoint === true && plan.kind !== 'aggregate' && !scanOf(plan).prefersPages;
}

function isRefusal(error: unknown): error is DatabaseError {
  return hasCode(error, 'ERR_UNAVAILABLE', 'ERR_SNAPSHOT_TOO_OLD', 'ERR_DATA_DAMAGED', 'ERR_INDEX_INVALID');
}

function missingPartition(partition: number, holders: readonly string[], refusals: Refusals): DatabaseError {
  const cause = holders.map((id) => refusals.get(id)).find((error) => error && error.code !== 'ERR_UNAVAILABLE');
  const message = `partition ${partition} is unavailable: no answer from storage node ${holders.join(' or ')}`;
  return cause ?? new DatabaseError('ERR_UNAVAILABLE', message, { hint: 'SHOW CLUSTER lists the state of each node.' });
}

/** Each partition goes to its first holder that is alive, so a node is asked for the same share each time. */
function share(placement: PlacementRecord, partitions: readonly number[], nodes: Nodes, refusals: Refusals): Share[] {
  const shares = new Map<string, Share>();
  for (const partition of partitions) {
    const { holders } = placement.partitions[partition];
    const id = holders.find((holder) => nodes.has(holder) && !refusals.has(holder));
    const node = id === undefined ? undefined : nodes.get(id);
    if (id === undefined || !node) throw missingPartition(partition, holders, refusals);
    const own = shares.get(id) ?? { id, node, partitions: [], isReplicated: false };
    shares.set(id, own);
    own.partitions.push(partition);
    own.isReplicated ||= holders.length > 1;
  }
  return [...shares.values()];
}

async function* skipping(count: number, batches: AsyncIterable<Batch>): AsyncIterable<Batch> {
  let remaining = count;
  for await (const { columns, rows } of batches) {
    if (rows.length > remaining) yield { columns, rows: rows.subarray(remaining) };
    remaining = Math.max(remaining - rows.length, 0);
  }
}

export class StorageRouter {
  readonly #cluster: Cluster;
  readonly #logger: Logger;
  readonly #clock: Clock;
  #wholeShares?: WholeShares;
  #lookupCount = 0;

  constructor(cluster: Cluster, { logger, clock }: Host) {
    this.#cluster = cluster;
    this.#logger = logger;
    this.#clock = clock;
  }

  /** Every node holds the catalog, so the first to answer will do. */
  async readCatalog(version: Version, cancellation: Cancellation): Promise<readonly Mutation[]> {
    const nodes = [...this.#cluster.storageNodes().values()];
    try {
      return await Promise.any(nodes.map((node) => node.readCatalog(version, cancellation)));
    } catch (error) {
      throw (error as AggregateError).errors[0] ?? new DatabaseError('ERR_UNAVAILABLE', 'no storage node is running');
    }
  }

  retainSnapshots(versions: readonly Version[]): void {
    for (const [id, node] of this.#cluster.storageNodes()) {
      node
        .retainSnapshots(versions)
        .catch((error) => this.#logger.debug({ err: error, node: id }, 'a snapshot heartbeat was lost'));
    }
  }

  onEveryNode<Result>(call: (node: StorageNode) => Promise<Result>): Promise<Result[]> {
    return Promise.all([...this.#cluster.storageNodes().values()].map(call));
  }

  async sample(
    snapshot: Snapshot,
    bundle: BundleRecord,
    size: number,
    cancellation: Cancellation,
  ): Promise<BundleSample> {
    const ask = async (wanted: readonly number[], refusals: Refusals): Promise<BundleSample[]> => {
      const answers = this.#shares(snapshot.catalog.placement, wanted, refusals).map(
        async ({ id, node, partitions }) => {
          const scope = { version: snapshot.version, partitions, databaseId: bundle.databaseId, bundleId: bundle.id };
          try {
            return [
              await node.sampleBundle(
                scope,
                Math.ceil((size * partitions.length) / ALL_PARTITIONS.length),
                cancellation,
              ),
            ];
          } catch (error) {
            if (!isRefusal(error)) throw error;
            return ask(partitions, new Map(refusals).set(id, error));
          }
        },
      );
      return (await Promise.all(answers)).flat();
    };
    const samples = await ask(ALL_PARTITIONS, NO_REFUSALS);
    return {
      documentCount: samples.reduce((total, sample) => total + sample.documentCount, 0),
      documents: samples.flatMap((sample) => sample.documents),
      invalidIndexes: samples.flatMap((sample) => sample.invalidIndexes),
      isBuilding: samples.some((sample) => sample.isBuilding),
    };
  }

  /** One stream for each node asked, each in `order`. */
  runFragment(
    placement: PlacementRecord,
    request: FragmentRequest,
    order: readonly SortKey[],
    cancellation: Cancellation,
    refusals = NO_REFUSALS,
  ): AsyncIterable<Batch>[] {
    const shares = this.#shares(placement, request.partitions, refusals, isLookup(request));
    return shares.map(({ id, node, partitions, isReplicated }) => {
      const own = partitions.length === request.partitions.length ? request : { ...request, partitions };
      const batches = node.runFragment(own, cancellation);
      if (!isReplicated) return batches;
      return withFallback(batches, order.length > 0, (refusal) => {
        const streams = this.runFragment(placement, own, order, cancellation, new Map(refusals).set(id, refusal));
        return mergeStreams(streams, order, outputSlots(request.plan), new Pacer(this.#clock, cancellation));
      });
    });
  }

  #shares(
    placement: PlacementRecord,
    partitions: readonly number[],
    refusals: Refusals,
    isNarrow = false,
  ): readonly Share[] {
    const nodes = this.#cluster.storageNodes();
    if (partitions !== ALL_PARTITIONS || refusals.size > 0) return share(placement, partitions, nodes, refusals);
    if (this.#wholeShares?.placement !== placement || this.#wholeShares.nodes !== nodes) {
      this.#wholeShares = { placement, nodes, spread: share(placement, partitions, nodes, refusals), narrow: [] };
    }
    const { spread, narrow } = this.#wholeShares;
    if (!isNarrow) return spread;
    const position = Math.floor(this.#lookupCount++ / LOOKUPS_PER_COVER) % spread.length;
    if (!narrow[position]) {
      const cover = coverFrom(spread[position].id, [...nodes.keys()].sort(), placement);
      narrow[position] = share(placement, partitions, new Map([...nodes].filter(([id]) => cover.has(id))), refusals);
    }
    return narrow[position];
  }
}

/** An ordered answer is the same from any holders, so theirs is resumed after the rows already given. */
async function* withFallback(
  batches: AsyncIterable<Batch>,
  isOrdered: boolean,
  askOthers: (refusal: DatabaseError) => AsyncIterable<Batch>,
): AsyncIterable<Batch> {
  const held: Batch[] = [];
  let givenRows = 0;
  try {
    for await (const batch of batches) {
      if (!isOrdered && givenRows === 0 && held.length < HELD_BATCHES_MAX) held.push(batch);
      else {
        givenRows += batch.rows.length;
        yield* held.splice(0);
        yield batch;
      }
    }
  } catch (error) {
    if (!isRefusal(error) || (givenRows > 0 && !isOrdered)) throw error;
    yield* skipping(givenRows, askOthers(error));
    return;
  }
  yield* held;
}
