/** What a plan needs from whoever runs it. */
import type { Batch, Value } from '@syndrdb/model';
import type { LeafPlan, NodeProfile, Plan } from '@syndrdb/protocol';
import type { MemoryBudget } from './memory/budget.ts';

/** Long work calls `if (pace.isDue()) await pace.pause()` between small steps. Either may throw to stop it. */
export interface Pace {
  isDue(): boolean;
  pause(): Promise<void>;
}

/** A plain object: operators derive the contexts of their inputs by spreading it. */
export interface ExecutionContext {
  /** Never changed once given, since what is computed from it is cached by its identity. */
  readonly parameters: readonly Value[];
  readonly pace: Pace;
  readonly memory: MemoryBudget;
  /** Supplies a leaf. `context` is the one in force there: a subquery has parameters of its own. */
  read(leaf: LeafPlan, context: ExecutionContext): AsyncIterable<Batch>;
  /** The values that a lookup join asks its right input for: distinct, not NULL, of the type of its first left key. */
  readonly lookup?: readonly Value[];
  /** For EXPLAIN ANALYZE. Each run of a node adds to its entry. */
  readonly profiling?: { readonly profiles: Map<Plan, NodeProfile>; readonly nowMs: () => number };
}

/** Leaving a loop over batches releases whatever produces them. */
export type Batches = AsyncIterable<Batch> | Iterable<Batch>;
