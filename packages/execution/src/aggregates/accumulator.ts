/** An accumulator holds one aggregate's state for all groups, in arrays by group id, and takes a batch at a time. */
import type { Value, ValueType, Vector } from '@syndrdb/model';
import type { Signature } from '../functions/signature.ts';

export interface Accumulator {
  readonly bytes: number;
  /** Makes room for this many groups. */
  grow(groupCount: number): void;
  /** The i-th value of each argument goes to the group `groups[i]`. */
  add(groups: Int32Array, args: readonly Vector[]): void;
  result(group: number): Value;
}

export interface AggregateOverload extends Signature {
  /** The result depends on the order of the values. */
  readonly isOrdered?: boolean;
  create(types: readonly ValueType[]): Accumulator;
}
