/** A bound query: its logical tree, and the named columns that it gives. */

import { isDeterministic } from '@syndrdb/execution';
import type { Expression, Slot, ValueType } from '@syndrdb/model';
import type { Column } from '@syndrdb/protocol';
import type { Name } from '@syndrdb/syndrql';
import { ExpressionMap } from '../expression-map.ts';
import { column } from '../expressions.ts';
import { invalidAt } from '../located-error.ts';
import { computed, type Logical } from './logical.ts';
import type { Flexible, Operand } from './operand.ts';
import type { Unit } from './unit.ts';

export interface Output {
  readonly name: string;
  readonly slot: Slot;
  readonly type: ValueType;
  /** Set when the item is a literal or a placeholder, which a UNION or an INSERT may still give another type. */
  readonly flexible?: Flexible;
}

export interface Relation {
  readonly input: Logical;
  readonly outputs: readonly Output[];
}

export function operandOf({ slot, type, flexible }: Output): Operand {
  return flexible ?? column(slot, type);
}

/** Gives expressions slots, computing those that are not columns already. */
export class Computation {
  readonly #unit: Unit;
  readonly #columns: Column[] = [];
  readonly #repeatable = new ExpressionMap<Slot>();
  /** Each of these is the same only as itself. */
  #unrepeatable?: Map<Expression, Slot>;
  #appliedCount = 0;

  constructor(unit: Unit) {
    this.#unit = unit;
  }

  slotOf(expression: Expression, name: string): Slot {
    if (expression.kind === 'column') return expression.slot;
    const isRepeatable = isDeterministic(expression);
    const known = isRepeatable ? this.#repeatable.get(expression) : this.#unrepeatable?.get(expression);
    if (known !== undefined) return known;
    const slot = this.#unit.newSlot(name);
    this.#columns.push({ slot, expression });
    if (isRepeatable) this.#repeatable.add(expression, slot);
    else this.#unrepeatable = (this.#unrepeatable ?? new Map()).set(expression, slot);
    return slot;
  }

  /** Computes, above `input`, the slots given out since the last call. */
  applyTo(input: Logical): Logical {
    const columns = this.#columns.slice(this.#appliedCount);
    this.#appliedCount = this.#columns.length;
    return computed(input, columns);
  }
}

/** Applies a column list: `WITH t (a, b) AS …`. */
export function renamed(relation: Relation, names: readonly Name[] | undefined): Relation {
  if (!names) return relation;
  const { input, outputs } = relation;
  if (names.length > outputs.length) {
    throw invalidAt(names[outputs.length], `${names.length} column names were given for ${outputs.length} columns`);
  }
  return {
    input,
    outputs: outputs.map((output, position) => ({ ...output, name: names[position]?.text ?? output.name })),
  };
}

/** A name that repeats gets `_2`, `_3`. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  const lastSuffixes = new Map<string, number>();
  return names.map((name) => {
    let candidate = name;
    while (taken.has(candidate)) {
      const suffix = (lastSuffixes.get(name) ?? 1) + 1;
      lastSuffixes.set(name, suffix);
      candidate = `${name}_${suffix}`;
    }
    taken.add(candidate);
    return candidate;
  });
}
