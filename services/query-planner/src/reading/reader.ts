/**
 * Runs plans for a transaction. Each gather becomes requests to the storage nodes, which leave out the documents that
 * the transaction has rewritten; the transaction's own documents go through the same fragment here, as if they were on
 * one more node; and the streams are merged.
 */
import {
  type ExecutionContext,
  inputsOf,
  type MemoryBudget,
  mergeStreams,
  outputSlots,
  runPlan,
  scanOf,
} from '@syndrdb/execution';
import {
  ALL_PARTITIONS,
  BATCH_ROWS_MAX,
  type Batch,
  type BundleRecord,
  batchOfRows,
  type Catalog,
  type DocumentValues,
  encodeDocumentId,
  type KeyRange,
  keySpace,
  partitionOf,
  prefixRange,
  type Slot,
  type Steps,
  startResumable,
  Unfinished,
  type Value,
} from '@syndrdb/model';
import type { Cancellation, GatherPlan, NodeProfile, Plan, ScanPlan, SuppliedPlan } from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import type { PlannerServices } from '../planner-services.ts';
import type { Transaction } from '../transaction/transaction.ts';
import type { WriteSet } from '../transaction/write-set.ts';
import { rangesOf } from './key-ranges.ts';
import { scanOwnDocuments } from './own-documents.ts';

const NO_KEYS: readonly string[] = [];

/** The documents of a statement trigger, or of RETURNING. */
export type Supplied = { readonly [Name in SuppliedPlan['name']]?: readonly Readonly<DocumentValues>[] };

interface ReaderOptions {
  /** Filled in for EXPLAIN ANALYZE. */
  readonly profiles?: Map<Plan, NodeProfile>;
  /** Whether what is read counts as a conflict at every isolation level. */
  readonly notesReads?: boolean;
}

function partitionsOf(scan: ScanPlan, ranges: readonly KeyRange[] | undefined): readonly number[] {
  if (scan.indexId !== undefined || !ranges?.every(({ isPoint }) => isPoint)) return ALL_PARTITIONS;
  return [...new Set(ranges.map(({ start }) => partitionOf(start)))].sort((left, right) => left - right);
}

async function* supply(
  { columns }: SuppliedPlan,
  documents: readonly Readonly<DocumentValues>[],
): AsyncIterable<Batch> {
  const slots = columns.map(({ slot }) => slot);
  for (let start = 0; start < documents.length; start += BATCH_ROWS_MAX) {
    const rows = documents
      .slice(start, start + BATCH_ROWS_MAX)
      .map((values) => columns.map(({ field }) => values[field.id]));
    yield batchOfRows(slots, rows);
  }
}

/** It sees the transaction as it was when the reader was made, so a statement never meets its own writes. */
export class Reader {
  readonly pacer: Pacer;
  readonly memory: MemoryBudget;
  readonly #services: PlannerServices;
  readonly #transaction: Transaction;
  readonly #cancellation: Cancellation;
  readonly #options: ReaderOptions;
  readonly #catalog: Catalog;
  readonly #writes?: WriteSet;

  constructor(
    services: PlannerServices,
    transaction: Transaction,
    cancellation: Cancellation,
    options: ReaderOptions = {},
  ) {
    this.pacer = new Pacer(services.host.clock, cancellation);
    this.#services = services;
    this.#transaction = transaction;
    this.#cancellation = cancellation;
    this.#options = options;
    this.#catalog = transaction.catalog;
    this.#writes = transaction.writes.isEmpty ? undefined : transaction.writes.copy();
    this.memory = services.newMemoryBudget();
  }

  run(plan: Plan, parameters: readonly Value[], supplied?: Supplied): AsyncIterable<Batch> {
    return runPlan(plan, this.#context(parameters, supplied));
  }

  /** The stored documents in some ranges, or in all, that the transaction has not rewritten; in no promised order. */
  scanStored(scan: ScanPlan, ranges: readonly KeyRange[] | undefined): AsyncIterable<Batch> {
    const gather: GatherPlan = { kind: 'gather', fragment: scan, order: [], forUpdate: false };
    return this.#gather(gather, this.#bundleOf(scan), ranges, this.#context([]), false);
  }

  #context(parameters: readonly Value[], supplied?: Supplied): ExecutionContext {
    const { profiles } = this.#options;
    return {
      parameters,
      pace: this.pacer,
      memory: this.memory,
      read: (leaf, context) =>
        leaf.kind === 'supplied' ? supply(leaf, supplied?.[leaf.name] ?? []) : this.#read(leaf, context),
      profiling: profiles && { profiles, nowMs: this.#services.host.clock.monotonicMs },
    };
  }

  #bundleOf({ databaseId, bundleId }: ScanPlan): BundleRecord {
    const bundle = this.#catalog.schemas.get(databaseId)?.bundlesById.get(bundleId);
    if (!bundle) throw new Error(`a plan reads bundle ${bundleId}, which its catalog lacks`);
    return bundle;
  }

  #read(leaf: GatherPlan | ScanPlan, context: ExecutionContext): AsyncIterable<Batch> {
    if (leaf.kind === 'scan') throw new Error('a scan can run only beneath a gather');
    const scan = scanOf(leaf.fragment);
    const bundle = this.#bundleOf(scan);
    const space = keySpace(scan.databaseId, scan.indexId ?? scan.bundleId);
    const index = bundle.indexes.find(({ id }) => id === scan.indexId);
    const { bounds } = leaf;
    const ranges = bounds && startResumable(() => rangesOf(space, index, bounds, context));
    const read = (known: readonly KeyRange[] | undefined): AsyncIterable<Batch> => {
      const batches = this.#gather(leaf, bundle, known, context, true);
      return leaf.forUpdate ? this.#notingDocuments(batches, bundle, leaf.order[leaf.order.length - 1].slot) : batches;
    };
    return ranges instanceof Unfinished ? this.#readLater(ranges.steps, read) : read(ranges);
  }

  async *#readLater(
    steps: Steps<KeyRange[] | undefined>,
    read: (ranges: readonly KeyRange[] | undefined) => AsyncIterable<Batch>,
  ): AsyncIterable<Batch> {
    const ranges = await this.pacer.finish(steps);
    await this.pacer.pause();
    yield* read(ranges);
  }

  #gather(
    gather: GatherPlan,
    bundle: BundleRecord,
    ranges: readonly KeyRange[] | undefined,
    context: ExecutionContext,
    includesOwn: boolean,
  ): AsyncIterable<Batch> {
    const transaction = this.#transaction;
    const { fragment, order } = gather;
    const scan = scanOf(fragment);
    const space = keySpace(scan.databaseId, scan.indexId ?? scan.bundleId);
    if (transaction.notesAllReads || this.#options.notesReads) {
      transaction.dependOn(bundle);
      if (!ranges) transaction.reads.addSpace(space);
      else for (const range of ranges) transaction.reads.addRange(range);
    }
    const overlay =
      scan.indexId === undefined
        ? this.#writes?.overlayOfDocuments(ranges ?? [prefixRange(space)])
        : this.#writes?.overlayOfIndex(ranges ?? [prefixRange(space)], keySpace(scan.databaseId, scan.bundleId));

    let streams: AsyncIterable<Batch>[] = [];
    if (ranges?.length !== 0 && transaction.storedForm(bundle)) {
      const { version, catalog } = transaction.snapshot;
      const request = {
        version,
        partitions: partitionsOf(scan, ranges),
        plan: fragment,
        parameters: context.parameters,
        ranges,
        hiddenKeys: overlay?.hiddenKeys ?? NO_KEYS,
        onProfile:
          this.#options.profiles && ((profiles: readonly NodeProfile[]) => this.#addProfiles(fragment, profiles)),
      };
      streams = this.#services.router.runFragment(catalog.placement, request, order, this.#cancellation);
    }
    // With no stream at all an aggregate would lack its row of zero counts.
    const own = (includesOwn && overlay?.documents) || [];
    if (own.length > 0 || streams.length === 0) {
      streams.push(runPlan(fragment, { ...context, read: () => scanOwnDocuments(scan, own) }));
    }
    return streams.length === 1 ? streams[0] : mergeStreams(streams, order, outputSlots(fragment), this.pacer);
  }

  async *#notingDocuments(batches: AsyncIterable<Batch>, bundle: BundleRecord, idSlot: Slot): AsyncIterable<Batch> {
    const space = keySpace(bundle.databaseId, bundle.id);
    this.#transaction.dependOn(bundle);
    for await (const batch of batches) {
      for (const row of batch.rows)
        this.#transaction.reads.addKey(space + encodeDocumentId(batch.columns[idSlot].get(row) as string));
      yield batch;
    }
  }

  /** Rows and time are totals over all the nodes that ran the fragment. */
  #addProfiles(fragment: Plan, reported: readonly NodeProfile[]): void {
    let node: Plan | undefined = fragment;
    for (const { rows, timeMs } of reported) {
      if (!node) return;
      const total: NodeProfile = this.#options.profiles?.get(node) ?? { rows: 0, timeMs: 0 };
      this.#options.profiles?.set(node, { rows: total.rows + rows, timeMs: total.timeMs + timeMs });
      [node] = inputsOf(node);
    }
  }
}
