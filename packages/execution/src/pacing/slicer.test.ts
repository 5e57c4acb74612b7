/** However long the values, each operator does a bounded amount of work between two looks at its pace. */
import { batchOfRows, rowsOfBatch } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { call, cast, column, compare, constant, contextOf, leafOf, rowsOf } from '../data.fixture.ts';
import { runPlan } from '../index.ts';
import { ALLOWANCE } from '../limits.ts';
import { totalSpent } from './allowance.ts';

const text = (value) => constant(value, 'string');
const numbers = (slot, count) =>
  leafOf([slot], () => [
    batchOfRows(
      [slot],
      Array.from({ length: count }, (_, n) => [n]),
    ),
  ]);
/** Each row's value differs from the others' only at its end. */
const long = (slot, length = 500_000) =>
  call('||', 'string', call('repeat', 'string', text('a'), constant(length)), cast(column(slot), 'string'));
const projected = (input, ...expressions) => ({
  kind: 'project',
  input,
  columns: expressions.map((expression, position) => ({ slot: 10 + position, expression })),
});
const aggregated = (input, keys, name, type, args, distinct = false) => ({
  kind: 'aggregate',
  input,
  keys: keys.map((expression) => ({ slot: 20, expression })),
  calls: [{ slot: 21, name, type, args, distinct, order: [] }],
  isPartial: false,
});
const sorted = (input, type) => ({
  kind: 'sort',
  input,
  keys: [{ slot: 10, type, descending: true, nullsFirst: false }],
});
const join = { kind: 'join', method: 'hash', type: 'inner', left: numbers(0, 40), slots: [0, 1], keys: [] };
const subquery = { kind: 'subquery', input: numbers(0, 40), slot: 2, subquery: numbers(1, 40), correlation: [] };
const nested = (depth) => (depth === 0 ? long(0) : call('upper', 'string', nested(depth - 1)));
const longArray = cast(
  call('concat', 'string', text(`[${'{"b":1,"a":2},'.repeat(4000)}`), column(0), text(']')),
  'json',
);

test.each([
  ['a filter', { kind: 'filter', input: numbers(0, 40), predicate: call('contains', 'bool', long(0), text('3')) }, 13],
  ['a projection', projected(numbers(0, 40), long(0)), 40],
  ['one row of nested calls', projected(numbers(0, 1), nested(50)), 1],
  [
    'values',
    { kind: 'values', slots: [0], rows: new Array(40).fill([call('repeat', 'string', text('a'), constant(500_000))]) },
    40,
  ],
  ['group keys', aggregated(numbers(0, 40), [long(0)], 'count', 'int', []), 40],
  ['a DISTINCT argument', aggregated(numbers(0, 40), [], 'count', 'int', [long(0)], true), 1],
  ['MAX of JSON', aggregated(numbers(0, 40), [], 'max', 'json', [longArray]), 1],
  ['a sort by JSON', sorted(projected(numbers(0, 40), longArray), 'json'), 40],
  ['join keys', { ...join, right: numbers(1, 40), keys: [{ left: long(0), right: long(1) }] }, 40],
  ['a join condition', { ...join, right: numbers(1, 1), condition: compare(long(0), '>', long(1)) }, 39],
  ['IN a subquery', { ...subquery, test: { kind: 'any', operator: '=', operand: long(0), value: long(1) } }, 40],
])('%s', async (_, plan, rowCount) => {
  const spentBefore = totalSpent();
  let [spentAtLastLook, mostBetweenLooks] = [spentBefore, 0];
  const isDue = () => {
    mostBetweenLooks = Math.max(mostBetweenLooks, totalSpent() - spentAtLastLook);
    spentAtLastLook = totalSpent();
    return false;
  };
  expect(await rowsOf(plan, contextOf(undefined, { pace: { isDue } }))).toHaveLength(rowCount);
  isDue();
  expect(totalSpent() - spentBefore).toBeGreaterThan(8 * ALLOWANCE);
  expect(mostBetweenLooks).toBeLessThan(3 * ALLOWANCE);
});

test('a slow part that no row changes is computed once', async () => {
  const slow = call('length', 'int', call('repeat', 'string', text('a'), constant(2 * ALLOWANCE)));
  const spentBefore = totalSpent();
  const plan = { kind: 'filter', input: numbers(0, 4000), predicate: compare(column(0), '<', slow) };
  expect(await rowsOf(plan)).toHaveLength(4000);
  expect(totalSpent() - spentBefore).toBeLessThan(30 * ALLOWANCE);
});

test('slow random draws are kept as often as quick ones', async () => {
  const length = {
    kind: 'case',
    type: 'int',
    otherwise: constant(0),
    branches: [
      { when: compare(call('random', 'float'), '<', constant(0.5, 'float')), result: constant(ALLOWANCE + 1) },
    ],
  };
  const plan = projected(numbers(0, 400), compare(call('repeat', 'string', text('a'), length), '=', text('')));
  // Six standard deviations above the mean; drawing the slow ones again would give 300.
  expect((await rowsOf(plan)).filter(([isEmpty]) => isEmpty).length).toBeLessThan(260);
});

test('the rows before one that fails come out first, whatever the size of the batch', async () => {
  const quotient = call('/', 'int', constant(100), call('-', 'int', constant(70), column(0)));
  const rows = [];
  const consume = async () => {
    const filter = { kind: 'filter', input: numbers(0, 4000), predicate: compare(quotient, '>', constant(0)) };
    for await (const batch of runPlan(filter, contextOf())) rows.push(...rowsOfBatch([0], batch));
  };
  await expect(consume()).rejects.toThrow('division by zero');
  expect(rows).toHaveLength(70);
});

test('groups whose text outgrows the budget come back whole, in order, and within it', async () => {
  const item = (n) => `${n}`.padStart(20_000, 'x');
  const input = leafOf([0, 1], function* () {
    for (let n = 0; n < 600; n += 10)
      yield batchOfRows(
        [0, 1],
        Array.from({ length: 10 }, (_, at) => [(n + at) % 20, item(n + at)]),
      );
  });
  const plan = aggregated(input, [column(0)], 'string_agg', 'string', [column(1, 'string'), text('; ')]);
  const context = contextOf(2 ** 20);
  let mostBytes = 0;
  context.pace.isDue = () => {
    mostBytes = Math.max(mostBytes, context.memory.usedBytes);
    return false;
  };
  const rows = await rowsOf(plan, context);
  const textOf = (group) => Array.from({ length: 30 }, (_, at) => item(20 * at + group)).join('; ');
  expect(rows.map(([group, joined]) => joined === textOf(group))).toEqual(new Array(20).fill(true));
  expect(mostBytes).toBeLessThan(2 * 2 ** 20);
});
