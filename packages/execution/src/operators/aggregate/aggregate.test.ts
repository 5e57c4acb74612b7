import { comparatorFor, formatAsJson, narrowInt } from '@syndrdb/model';
import { expect, test } from 'vitest';
import {
  BUDGETS,
  call,
  column,
  compare,
  constant,
  contextOf,
  Dice,
  expectSameBag,
  forSeeds,
  rowsOf,
  spell,
} from '../../data.fixture.ts';
import { aggregateSignaturesOf, splitAggregate } from '../../index.ts';

const TYPES = ['int', 'string', 'int', 'float', 'string', 'bool'];
const SLOTS = [0, 1, 2, 3, 4, 5];
const INT_MAX = 2n ** 63n - 1n;

const total = (values, type) =>
  type === 'int'
    ? narrowInt(values.reduce((sum, value) => sum + BigInt(value), 0n))
    : values.reduce((sum, value) => sum + value);
const NAIVE = {
  count: (values) => values.length,
  sum: total,
  avg: (values, type) => Number(total(values, type)) / values.length,
  min: (values, type) => values.toSorted(comparatorFor(type))[0],
  max: (values, type) => values.toSorted(comparatorFor(type)).at(-1),
  bool_and: (values) => values.every(Boolean),
  bool_or: (values) => values.some(Boolean),
  array_agg: (values, type) => `[${values.map((value) => formatAsJson(value, type))}]`,
  string_agg: (values) => values.join('-'),
};
const ARGUMENT_SLOTS = {
  count: [0, 4],
  sum: [2, 3],
  avg: [2, 3],
  min: [0, 3, 4],
  max: [0, 3, 4],
  bool_and: [5],
  bool_or: [5],
  array_agg: [0, 4],
  string_agg: [4],
};

function aggregateCall(slot, name, args, options = {}) {
  const { returns } = aggregateSignaturesOf(name).find(({ parameters }) =>
    [args[0]?.type, 'same', 'any'].includes(parameters[0]),
  );
  return {
    slot,
    name,
    args,
    type: returns === 'same' ? args[0].type : returns,
    distinct: false,
    order: [],
    ...options,
  };
}

function randomCall(dice, slot) {
  const name = dice.pick(Object.keys(NAIVE));
  const from = dice.pick(ARGUMENT_SLOTS[name]);
  const filter = dice.pick([undefined, undefined, column(5, 'bool')]);
  if (name === 'count' && dice.below(2) === 0) return aggregateCall(slot, name, [], { filter });
  const args = [column(from, TYPES[from]), ...(name === 'string_agg' ? [constant('-', 'string')] : [])];
  const distinct = dice.below(3) === 0;
  const order =
    !distinct && dice.below(3) === 0 ? [{ slot: 3, type: 'float', descending: true, nullsFirst: false }] : [];
  return aggregateCall(slot, name, args, { filter, distinct, order });
}

function naiveCall({ name, args: [arg], filter, distinct, order }, group) {
  const rows = group.filter((row) => !filter || row[5] === true);
  if (!arg) return rows.length;
  if (order.length > 0) rows.sort((first, second) => (second[3] ?? -1) - (first[3] ?? -1));
  let values = rows.map((row) => row[arg.slot]);
  const present = values.filter((value) => value !== null);
  if (distinct) values = [...new Set([...present.toSorted(comparatorFor(arg.type)), ...values])];
  if (name !== 'array_agg') values = values.filter((value) => value !== null);
  return values.length > 0 || name === 'count' ? NAIVE[name](values, arg.type) : null;
}

function randomCase(dice) {
  const edgy = dice.rows(TYPES, dice.pick([0, 5, 400, 400]));
  const tame = dice.rows(['int', 'float'], edgy.length, false);
  const rows = edgy.map((row, index) => row.toSpliced(2, 2, ...tame[index]));
  const keySlots = dice.pick([[], [0], [1], [0, 1], [5, 1, 3]]);
  const groups = new Map(keySlots.length === 0 ? [['', []]] : []);
  for (const row of rows) {
    const [key] = spell([keySlots.map((slot) => row[slot])]);
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  const keys = keySlots.map((slot) => ({ slot, expression: column(slot, TYPES[slot]) }));
  const expected = (calls) =>
    [...groups.values()].map((group) => [
      ...keySlots.map((slot) => group[0][slot]),
      ...calls.map((one) => naiveCall(one, group)),
    ]);
  return {
    input: dice.table(SLOTS, rows),
    keys,
    calls: dice.list(dice.below(4), (index) => randomCall(dice, 10 + index)),
    expected,
  };
}

function splitPlan(input, keys, calls) {
  let nextSlot = 100;
  const splits = calls.map((one) => splitAggregate(one, () => nextSlot++));
  const partial = { kind: 'aggregate', input, keys, calls: splits.flatMap((split) => split.partial), isPartial: true };
  const final = {
    kind: 'aggregate',
    input: partial,
    keys,
    calls: splits.flatMap((split) => split.final),
    isPartial: false,
  };
  return {
    kind: 'project',
    input: final,
    columns: [...keys, ...splits.map(({ result }, index) => ({ slot: 10 + index, expression: result }))],
  };
}

const wholePlan = (input, keys, calls) => ({ kind: 'aggregate', input, keys, calls, isPartial: false });

test('groups and calls give what a naive evaluation does', () =>
  forSeeds(120, async (dice) => {
    const { input, keys, calls, expected } = randomCase(dice);
    for (const budget of BUDGETS)
      expectSameBag(await rowsOf(wholePlan(input, keys, calls), contextOf(budget)), expected(calls));
  }));

test('a split aggregate gives the same', () =>
  forSeeds(80, async (dice) => {
    const { input, keys, calls, expected } = randomCase(dice);
    const splittable = calls.filter((one) => splitAggregate(one, () => 0));
    for (const budget of BUDGETS)
      expectSameBag(await rowsOf(splitPlan(input, keys, splittable), contextOf(budget)), expected(splittable));
  }));

test.each([wholePlan, splitPlan])('a sum of INTs is exact, and overflows only if its total does', async (planOf) => {
  const run = (name, values) =>
    rowsOf(
      planOf(
        new Dice(1).table(
          [0],
          values.map((value) => [value]),
        ),
        [],
        [aggregateCall(1, name, [column(0)])],
      ),
    );
  expect(await run('sum', [INT_MAX, INT_MAX, -INT_MAX, -5])).toEqual([[INT_MAX - 5n]]);
  expect(await run('sum', [2 ** 53 - 1, 2, -3])).toEqual([[2 ** 53 - 2]]);
  expect(await run('avg', [INT_MAX, INT_MAX])).toEqual([[2 ** 63]]);
  await expect(run('sum', [INT_MAX, 1])).rejects.toThrow('integer overflow');
});

test('FILTER guards the argument', async () => {
  const guarded = aggregateCall(1, 'sum', [call('/', 'int', constant(6), column(0))], {
    filter: compare(column(0), '<>', constant(0)),
  });
  expect(await rowsOf(wholePlan(new Dice(1).table([0], [[0], [2], [3]]), [], [guarded]))).toEqual([[5]]);
});

test('variance stays accurate far from zero', async () => {
  const input = new Dice(1).table([0], [[1e9 + 4], [1e9 + 7], [null], [1e9 + 13], [1e9 + 16]]);
  const calls = ['variance', 'var_pop', 'stddev'].map((name, index) => aggregateCall(1 + index, name, [column(0)]));
  expect(await rowsOf(wholePlan(input, [], calls))).toEqual([[30, 22.5, Math.sqrt(30)]]);
});
