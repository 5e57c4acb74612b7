/** What the three ways of scanning share: the plan's columns, and which documents the request leaves out. */
import { memoize } from '@syndrdb/execution';
import {
  ALL_PARTITIONS,
  DOCUMENT_ID_FIELD_ID,
  FieldReader,
  type Key,
  keySpace,
  PARTITION_COUNT,
  type Slot,
  type StoredField,
} from '@syndrdb/model';
import type { FragmentRequest, ScanPlan } from '@syndrdb/protocol';
import type { Pacer } from '@syndrdb/runtime';
import type { Snapshot } from '../store/snapshot.ts';

/** Worked out once for each plan. */
export interface ScanShape {
  readonly plan: ScanPlan;
  readonly bundleSpace: Key;
  readonly idSlot?: Slot;
  /** Without the DocumentID, and their slots. */
  readonly fields: readonly StoredField[];
  readonly slots: readonly Slot[];
  readonly reader: FieldReader;
}

export interface Scan {
  readonly shape: ScanShape;
  readonly request: FragmentRequest;
  readonly snapshot: Snapshot;
  readonly pacer: Pacer;
  /** 1 for each partition that is wanted; undefined if all are. */
  readonly partitionMask?: Uint8Array;
}

const SHAPES = new WeakMap<ScanPlan, ScanShape>();

export function shapeOf(plan: ScanPlan): ScanShape {
  let shape = SHAPES.get(plan);
  if (!shape) {
    const stored = plan.columns.filter(({ field }) => field.id !== DOCUMENT_ID_FIELD_ID);
    const fields = stored.map(({ field }) => field);
    shape = {
      plan,
      bundleSpace: keySpace(plan.databaseId, plan.bundleId),
      idSlot: plan.columns.find(({ field }) => field.id === DOCUMENT_ID_FIELD_ID)?.slot,
      fields,
      slots: stored.map(({ slot }) => slot),
      reader: new FieldReader(fields),
    };
    SHAPES.set(plan, shape);
  }
  return shape;
}

const maskOfSome = memoize((partitions: readonly number[]): Uint8Array => {
  const mask = new Uint8Array(PARTITION_COUNT);
  for (const partition of partitions) mask[partition] = 1;
  return mask;
});

export function maskOf(partitions: readonly number[]): Uint8Array | undefined {
  return partitions.length === ALL_PARTITIONS.length ? undefined : maskOfSome(partitions);
}
