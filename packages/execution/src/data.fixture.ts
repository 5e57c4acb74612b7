/** Seeded values, expressions and batches of every vector kind, and a way to run plans over them. */
import { tmpdir } from 'node:os';
import { BATCH_ROWS_MAX, DictionaryVector, firstRows, NumberVector, rowsOfBatch, ValueVector } from '@syndrdb/model';
import fc from 'fast-check';
import { expect } from 'vitest';
import { MemoryBudget, outputSlots, runPlan, SpillSpace } from './index.ts';

export const column = (slot, type = 'int') => ({ kind: 'column', slot, type });
export const constant = (value, type = 'int') => ({ kind: 'constant', value, type });
export const parameter = (index, type = 'int') => ({ kind: 'parameter', index, type });
export const call = (name, type, ...args) => ({ kind: 'call', name, args, type });
export const compare = (left, operator, right) => ({ kind: 'compare', operator, left, right, type: 'bool' });
export const cast = (operand, type, mode = 'explicit') => ({ kind: 'cast', mode, operand, type });

export const OPERATORS = ['=', '<>', '<', '<=', '>', '>='];

export const EDGE_VALUES = {
  int: [0, 1, -1, 2, 7, -7, 2 ** 31, 2 ** 53 - 1, 1 - 2 ** 53, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  float: [0, 1, -1, 0.5, 2.5, 7, -1e-300, 5e-324, 2 ** 53, 1e308, -1e308],
  string: ['', 'a', 'A', 'ab', 'b', '7', '\ufffd', '😀', `\ufeff${'long'.repeat(30)}`],
  bool: [true, false],
  json: ['1', '"a"', '{"a":1,"b":2}', '{"b":2,"a":1}', '[1]'],
};

export class Dice {
  #state;

  constructor(seed) {
    this.#state = seed;
  }

  below(limit) {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    return Math.floor(((Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 0) / 2 ** 32) * limit);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  list(count, make) {
    return Array.from({ length: count }, (_, index) => make(index));
  }

  /** A source of values: few or many, sometimes with NULLs, sometimes with extremes. */
  values(type, hasEdges = this.below(3) === 0) {
    const [spread, hasNulls] = [this.pick([1, 4, 30, 1000]), this.below(2) === 0];
    return () => {
      if (hasNulls && this.below(6) === 0) return null;
      if (type === 'bool' || type === 'json' || (hasEdges && this.below(8) === 0)) return this.pick(EDGE_VALUES[type]);
      const number = this.below(spread) + 1;
      return { int: number, float: number / 2, string: `s${number}` }[type];
    };
  }

  rows(types, count, hasEdges) {
    const sources = types.map((type) => this.values(type, hasEdges));
    return this.list(count, () => sources.map((next) => next()));
  }

  vector(values) {
    const kind = this.below(6);
    if (kind < 4 && values.every((value) => value === null || typeof value === 'number')) {
      return new NumberVector(Float64Array.from(values, (value) => value ?? Number.NaN));
    }
    if (kind === 5) return { get: (row) => values[row] };
    if (kind === 0) return new ValueVector(values);
    const entries = [...new Set(values)];
    const codes = new Map(entries.map((entry, code) => [entry, code]));
    return new DictionaryVector(
      Uint16Array.from(values, (value) => codes.get(value)),
      entries,
    );
  }

  /** Sometimes the rows are stored backwards, between others that are not part of the batch. */
  batch(slots, rows) {
    const isDense = this.below(2) === 0;
    const stored = isDense ? rows : rows.flatMap((row) => [row.map(() => null), row]).reverse();
    const columns = [];
    for (const [position, slot] of slots.entries()) columns[slot] = this.vector(stored.map((row) => row[position]));
    const positions = Int32Array.from(rows, (_, index) => stored.length - 2 - 2 * index);
    return { columns, rows: isDense ? firstRows(rows.length) : positions };
  }

  /** A leaf that `contextOf` reads. */
  table(slots, rows, sizeMax = this.pick([5, 40, BATCH_ROWS_MAX])) {
    const batches = [];
    for (let start = 0; start < rows.length; start += batches.at(-1).rows.length) {
      batches.push(this.batch(slots, rows.slice(start, start + 1 + this.below(sizeMax))));
    }
    return leafOf(slots, () => batches);
  }
}

export function leafOf(slots, batchesOf) {
  return { kind: 'supplied', name: 'NEW', columns: slots.map((slot) => ({ slot })), batchesOf };
}

export function forSeeds(numRuns, check) {
  const seeds = fc.noShrink(fc.noBias(fc.nat()));
  return fc.assert(
    fc.asyncProperty(seeds, async (seed) => void (await check(new Dice(seed)))),
    { seed: 1776, numRuns },
  );
}

const AMPLE_BYTES = 25 * 2 ** 20;
export const BUDGETS = [AMPLE_BYTES, 2000];

export function contextOf(budgetBytes = AMPLE_BYTES, overrides = {}) {
  return {
    parameters: [],
    pace: { isDue: () => false, pause: async () => {} },
    memory: new MemoryBudget(budgetBytes, new SpillSpace(tmpdir(), Infinity)),
    async *read(leaf, context) {
      yield* leaf.batchesOf(context);
    },
    ...overrides,
  };
}

/** Also checks what every run promises: the size of its batches, and that it gives its memory back. */
export async function rowsOf(plan, context = contextOf()) {
  const rows = [];
  for await (const batch of runPlan(plan, context)) {
    if (batch.rows.length < 1 || batch.rows.length > BATCH_ROWS_MAX) throw new Error(`${batch.rows.length} rows`);
    rows.push(...rowsOfBatch(outputSlots(plan), batch));
  }
  expect(context.memory.usedBytes).toBe(0);
  return rows;
}

/** Rows as text, which compares much faster than `toEqual` does arrays. */
export function spell(rows) {
  return rows.map((row) => row.map((value) => `${typeof value}:${Object.is(value, -0) ? '-0' : value}`).join());
}

export function expectSameRows(actual, expected) {
  expect(spell(actual).join('\n')).toBe(spell(expected).join('\n'));
}

export function expectSameBag(actual, expected) {
  expect(spell(actual).sort().join('\n')).toBe(spell(expected).sort().join('\n'));
}
