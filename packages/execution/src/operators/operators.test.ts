import { comparatorFor, rowsOfBatch } from '@syndrdb/model';
import { describe, expect, test } from 'vitest';
import {
  BUDGETS,
  call,
  column,
  compare,
  constant,
  contextOf,
  Dice,
  expectSameBag,
  expectSameRows,
  forSeeds,
  leafOf,
  OPERATORS,
  parameter,
  rowsOf,
  spell,
} from '../data.fixture.ts';
import { compile, mergeStreams, rowOfValues, runPlan } from '../index.ts';

const numbers = (slot, values) =>
  new Dice(1).table(
    [slot],
    values.map((value) => [value]),
    4096,
  );
const project = (input, expression) => ({ kind: 'project', input, columns: [{ slot: 9, expression }] });

describe('sorting', () => {
  const TYPES = ['int', 'float', 'string', 'json'];
  const SLOTS = [0, 1, 2, 3];
  const keysOf = (dice) =>
    dice
      .list(1 + dice.below(3), () => dice.pick(SLOTS))
      .map((slot) => ({ slot, type: TYPES[slot], descending: dice.below(2) === 0, nullsFirst: dice.below(2) === 0 }));
  const naiveSort = (rows, keys) =>
    keys.reduceRight(
      (sorted, { slot, type, descending, nullsFirst }) =>
        sorted.toSorted(({ [slot]: first }, { [slot]: second }) =>
          first === null || second === null
            ? ((first === null) - (second === null)) * (nullsFirst ? -1 : 1)
            : comparatorFor(type)(first, second) * (descending ? -1 : 1),
        ),
      rows,
    );

  test('is stable, with and without a top', () =>
    forSeeds(100, async (dice) => {
      const rows = dice.rows(TYPES, dice.pick([0, 7, 600, 600]));
      const [keys, count] = [keysOf(dice), dice.pick([undefined, undefined, 0, 1, 10, 200])];
      const top = count === undefined ? undefined : { limit: constant(count), offset: constant(2) };
      const plan = { kind: 'sort', input: dice.table(SLOTS, rows), keys, top };
      const expected = naiveSort(rows, keys).slice(0, top && count + 2);
      for (const budget of BUDGETS) expectSameRows(await rowsOf(plan, contextOf(budget)), expected);
    }));

  test('handles more rows than a batch or a step holds', async () => {
    const values = new Dice(1).list(20_001, (index) => (index * 7919) % 20_001);
    const plan = {
      kind: 'sort',
      input: numbers(0, values),
      keys: [{ slot: 0, type: 'int', descending: false, nullsFirst: false }],
    };
    for (const budget of BUDGETS)
      expectSameRows(
        await rowsOf(plan, contextOf(budget)),
        values.map((_, index) => [index]),
      );
  });

  test('merging sorted streams equals sorting them together', () =>
    forSeeds(60, async (dice) => {
      const keys = dice.below(4) === 0 ? [] : keysOf(dice);
      const parts = dice.list(dice.below(5), () => naiveSort(dice.rows(TYPES, dice.below(80)), keys));
      const merged = [];
      const streams = parts.map((rows) => runPlan(dice.table(SLOTS, rows), contextOf()));
      for await (const batch of mergeStreams(streams, keys, SLOTS, contextOf().pace))
        merged.push(...rowsOfBatch(SLOTS, batch));
      expectSameRows(merged, naiveSort(parts.flat(), keys));
    }));
});

describe('LIMIT', () => {
  const limited = (input, limit, offset = null, isPartial = false) => ({
    kind: 'limit',
    input,
    limit: constant(limit),
    offset: constant(offset),
    isPartial,
  });

  test('takes a slice of filtered rows', () =>
    forSeeds(100, async (dice) => {
      const rows = dice.rows(['int', 'bool'], 200);
      const [limit, offset, isPartial] = [
        dice.pick([null, 1, 30, 2n ** 60n]),
        dice.pick([null, 0, 17, 500]),
        dice.below(2) === 0,
      ];
      const input = project(
        { kind: 'filter', input: dice.table([0, 1], rows), predicate: column(1, 'bool') },
        column(0),
      );
      const passing = rows.filter(([, passes]) => passes).map(([value]) => [value]);
      const expected = passing.slice(isPartial ? 0 : (offset ?? 0), (offset ?? 0) + Number(limit ?? Infinity));
      expectSameRows(await rowsOf(limited(input, limit, offset, isPartial)), expected);
    }));

  test('spares the projections of later rows', async () => {
    const input = project(numbers(0, [1, 2, 0]), call('/', 'int', constant(2), column(0)));
    expect(await rowsOf(limited(input, 2))).toEqual([[2], [1]]);
    await expect(rowsOf(limited(input, 3))).rejects.toThrow('division by zero');
  });

  test('refuses negative counts', async () => {
    await expect(rowsOf(limited(numbers(0, [1]), -1))).rejects.toThrow('LIMIT must not be negative');
    await expect(rowsOf(limited(numbers(0, [1]), 1, -1))).rejects.toThrow('OFFSET must not be negative');
  });
});

test('set operations count rows as bags or sets', () =>
  forSeeds(80, async (dice) => {
    const all = dice.rows(['int', 'string'], 400);
    const [lefts, rights] = [all.slice(0, dice.pick([0, 250, 250])), all.slice(dice.pick([200, 200, 400]))];
    const [operator, isAll] = dice.pick([
      ['union', true],
      ['intersect', true],
      ['intersect', false],
      ['except', true],
      ['except', false],
    ]);
    const plan = {
      kind: 'setOperation',
      operator,
      all: isAll,
      inputs: [
        { plan: dice.table([0, 1], lefts), slots: [0, 1] },
        { plan: dice.table([3, 2], rights), slots: [3, 2] },
      ],
      columns: [
        { slot: 1, type: 'int' },
        { slot: 0, type: 'string' },
      ],
    };
    const unused = spell(rights);
    const candidates = isAll ? lefts : [...new Map(lefts.map((row) => [spell([row])[0], row])).values()];
    const kept = candidates.filter((row) => {
      const at = unused.indexOf(spell([row])[0]);
      if (at >= 0) unused.splice(at, 1);
      return at >= 0 === (operator === 'intersect');
    });
    for (const budget of BUDGETS)
      expectSameBag(await rowsOf(plan, contextOf(budget)), operator === 'union' ? [...lefts, ...rights] : kept);
  }));

describe('a subquery', () => {
  test('tests ANY in three-valued logic, correlated or not', () =>
    forSeeds(120, async (dice) => {
      const [outer, inner] = [dice.rows(['int', 'bool'], 40), dice.rows(['float', 'bool'], dice.pick([0, 3, 200]))];
      const [operator, isCorrelated] = [dice.pick(['=', '=', '=', ...OPERATORS]), dice.below(3) === 0];
      const table = dice.table([2, 3], inner);
      const plan = {
        kind: 'subquery',
        input: dice.table([0, 1], outer),
        slot: 4,
        subquery: isCorrelated
          ? { kind: 'filter', input: table, predicate: compare(column(3, 'bool'), '=', parameter(0, 'bool')) }
          : table,
        test: { kind: 'any', operator, operand: column(0), value: column(2, 'float') },
        correlation: isCorrelated ? [{ parameter: 0, expression: column(1, 'bool') }] : [],
      };
      const holds = compile(compare(column(0), operator, column(1, 'float')));
      const expected = outer.map(([operand, flag]) => {
        const seen = inner.filter((row) => !isCorrelated || (flag !== null && row[1] === flag));
        const outcomes = seen.map(([value]) => holds(rowOfValues([operand, value]), []));
        return [operand, flag, outcomes.includes(true) || (outcomes.includes(null) ? null : false)];
      });
      for (const budget of BUDGETS) expectSameRows(await rowsOf(plan, contextOf(budget)), expected);
    }));

  const correlated = (outer, inner, test) => ({
    kind: 'subquery',
    input: numbers(0, outer),
    slot: 2,
    subquery: { kind: 'filter', input: inner, predicate: compare(column(1), '=', parameter(0)) },
    test,
    correlation: [{ parameter: 0, expression: column(0) }],
  });

  test('runs once for each distinct correlation', async () => {
    let runs = 0;
    const inner = leafOf([1], () => {
      runs++;
      return numbers(1, [1]).batchesOf();
    });
    const plan = correlated([1, 2, 1, 2, 1], inner, { kind: 'exists' });
    expect(await rowsOf(project(plan, column(2, 'bool')))).toEqual([[true], [false], [true], [false], [true]]);
    expect(runs).toBe(2);
    await rowsOf({ ...plan, correlation: [] }, contextOf(BUDGETS[0], { parameters: [1] }));
    expect(runs).toBe(3);
  });

  test('fails only where its value is read', async () => {
    const plan = correlated([1, 2, 3], numbers(1, [1, 2, 2]), { kind: 'scalar', value: column(1) });
    const branches = [{ when: compare(column(0), '<>', constant(2)), result: column(2) }];
    expect(await rowsOf(project(plan, { kind: 'case', branches, otherwise: constant(0), type: 'int' }))).toEqual([
      [1],
      [0],
      [null],
    ]);
    await expect(rowsOf(plan)).rejects.toThrow('more than one row');
  });
});

test('a profile counts the rows of every node', async () => {
  const input = { kind: 'values', slots: [0], rows: [1, 2, 3].map((value) => [constant(value)]) };
  const filter = { kind: 'filter', input, predicate: compare(column(0), '>', constant(1)) };
  const plan = project(filter, column(0));
  let nowMs = 0;
  const profiles = new Map();
  await rowsOf(plan, contextOf(BUDGETS[0], { profiling: { profiles, nowMs: () => nowMs++ } }));
  expect([input, filter, plan].map((node) => profiles.get(node).rows)).toEqual([3, 2, 2]);
  expect(profiles.get(plan).timeMs).toBeGreaterThan(profiles.get(input).timeMs);
});

test('a huge predicate looks at the pace within a batch', async () => {
  const args = Array.from({ length: 2000 }, (_, index) => compare(column(0), '=', constant(2 * index)));
  const input = leafOf([0], () => [
    new Dice(1).batch(
      [0],
      Array.from({ length: 4096 }, (_, index) => [index]),
    ),
  ]);
  let pauses = 0;
  const pace = { isDue: () => true, pause: async () => void pauses++ };
  const plan = { kind: 'filter', input, predicate: { kind: 'or', args, type: 'bool' } };
  expectSameRows(
    await rowsOf(plan, contextOf(BUDGETS[0], { pace })),
    args.map(({ right }) => [right.value]),
  );
  expect(pauses).toBeGreaterThan(10);
});
