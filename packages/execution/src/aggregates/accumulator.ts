/** An accumulator holds one aggregate's state for all groups, in arrays by group id, and takes a batch at a time. */
import type { Steps, Value, ValueType, Vector } from '@syndrdb/model';
import type { Signature } from '../functions/signature.ts';

export interface Accumulator {
  /** What grows only with the number of groups. */
  readonly bytes: number;
  /** For one whose groups hold text, and so can grow without end. */
  readonly text?: HeldText;
  /** Makes room for this many groups. */
  grow(groupCount: number): void;
  /** The i-th value of each argument goes to the group `groups[i]`. */
  add(groups: Int32Array, args: readonly Vector[]): void;
  result(group: number): Value;
}

export interface HeldText {
  readonly textBytes: number;
  /** Lets go of a group's text, if it has any. Adding the arguments that this gives is as good as adding all that it had. */
  evict(group: number): Value[] | undefined;
}

export interface AggregateOverload extends Signature {
  /** The result depends on the order of the values. */
  readonly isOrdered?: boolean;
  /** Makes what the accumulator takes of `count` rows of arguments, where that can be slow. */
  prepare?(args: readonly Vector[], types: readonly ValueType[], count: number): Steps<readonly Vector[]>;
  create(types: readonly ValueType[]): Accumulator;
}
