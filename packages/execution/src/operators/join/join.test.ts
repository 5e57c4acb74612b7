import { batchOfRows, comparatorFor } from '@syndrdb/model';
import { expect, test } from 'vitest';
import {
  BUDGETS,
  column,
  compare,
  contextOf,
  Dice,
  expectSameBag,
  expectSameRows,
  forSeeds,
  leafOf,
  rowsOf,
} from '../../data.fixture.ts';
import { compile, rowOfValues } from '../../index.ts';

const TYPES_BY_METHOD = {
  hash: ['inner', 'left', 'right', 'full', 'semi', 'anti'],
  merge: ['inner', 'left'],
  lookup: ['inner', 'left', 'semi', 'anti'],
};

function naiveJoin({ type, keys, condition }, lefts, rights) {
  const tests = [...keys.map(({ left, right }) => compare(left, '=', right)), ...(condition ? [condition] : [])].map(
    (one) => compile(one),
  );
  const nulls = [null, null, null];
  const unmatchedRights = new Set(rights);
  const rows = lefts.flatMap((left) => {
    const partners = rights.filter((right) =>
      tests.every((holds) => holds(rowOfValues([...left, ...right]), []) === true),
    );
    for (const partner of partners) unmatchedRights.delete(partner);
    if (type === 'semi' || type === 'anti') return partners.length > 0 === (type === 'semi') ? [left] : [];
    if (partners.length === 0 && (type === 'left' || type === 'full')) return [[...left, ...nulls]];
    return partners.map((right) => [...left, ...right]);
  });
  return type === 'right' || type === 'full'
    ? [...rows, ...[...unmatchedRights].map((right) => [...nulls, ...right])]
    : rows;
}

function sortByKeys(rows, types) {
  const compareAt = (first, second, at) =>
    first[at] === null || second[at] === null
      ? (first[at] === null) - (second[at] === null)
      : comparatorFor(types[at])(first[at], second[at]);
  rows.sort((first, second) => compareAt(first, second, 0) || compareAt(first, second, 1));
}

test.each(Object.keys(TYPES_BY_METHOD))('a %s join gives what nested loops do', (method) =>
  forSeeds(method === 'hash' ? 90 : 40, async (dice) => {
    const [leftKey, rightKey] = dice.pick([
      ['int', 'int'],
      ['int', 'float'],
      ['string', 'string'],
      ['json', 'json'],
    ]);
    const [leftTypes, rightTypes] = [
      [leftKey, 'string', 'int'],
      [rightKey, 'string', 'int'],
    ];
    const lefts = dice.rows(leftTypes, dice.pick([0, 3, 90, 90]));
    const rights = dice.rows(rightTypes, dice.pick([0, 3, 150, 150]));
    if (method === 'merge') for (const rows of [lefts, rights]) sortByKeys(rows, leftTypes);
    const type = dice.pick(TYPES_BY_METHOD[method]);
    const asked = ({ lookup }) =>
      rights.filter(([key]) => key !== null && lookup.some((value) => comparatorFor(leftKey)(value, key) === 0));
    const plan = {
      kind: 'join',
      method,
      type,
      left: dice.table([0, 1, 2], lefts),
      right:
        method === 'lookup'
          ? leafOf([3, 4, 5], (context) => asked(context).map((row) => batchOfRows([3, 4, 5], [row])))
          : dice.table([3, 4, 5], rights),
      keys: dice.list(dice.pick(method === 'hash' ? [0, 1, 1, 2] : [1, 2]), (at) => ({
        left: column(at, leftTypes[at]),
        right: column(3 + at, rightTypes[at]),
      })),
      condition: dice.pick([undefined, compare(column(2), '<', column(5))]),
      slots: type === 'semi' || type === 'anti' ? [0, 1, 2] : [0, 1, 2, 3, 4, 5],
    };
    const expected = naiveJoin(plan, lefts, rights);
    expectSameRows(await rowsOf(plan), expected);
    expectSameBag(await rowsOf(plan, contextOf(BUDGETS[1])), expected);
  }),
);

test.each(['hash', 'merge'])('a %s join copes with one key that fills many spill blocks', async (method) => {
  const dice = new Dice(1);
  const plan = {
    kind: 'join',
    method,
    type: 'left',
    left: dice.table(
      [0, 1],
      [
        [1, 5],
        [1, -1],
        [1, 19_999],
        [2, 5],
      ],
      1,
    ),
    right: dice.table(
      [2, 3],
      dice.list(20_000, (index) => [1, index]),
      4096,
    ),
    keys: [{ left: column(0), right: column(2) }],
    condition: compare(column(1), '=', column(3)),
    slots: [1, 3],
  };
  expectSameBag(await rowsOf(plan, contextOf(BUDGETS[1])), [
    [5, 5],
    [-1, null],
    [19_999, 19_999],
    [5, null],
  ]);
});

test('a cross join of inputs without columns keeps their counts', async () => {
  const dice = new Dice(1);
  const [left, right] = [70, 300].map((count) =>
    dice.table(
      [],
      dice.list(count, () => []),
      40,
    ),
  );
  const plan = { kind: 'join', method: 'hash', type: 'inner', left, right, keys: [], slots: [] };
  for (const budget of BUDGETS) expect(await rowsOf(plan, contextOf(budget))).toHaveLength(21_000);
});
