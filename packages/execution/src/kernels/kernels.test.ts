import { batchOfRows, DictionaryVector, rowsOfBatch } from '@syndrdb/model';
import { expect, test } from 'vitest';
import {
  call,
  cast,
  column,
  compare,
  constant,
  EDGE_VALUES,
  expectSameRows,
  forSeeds,
  OPERATORS,
  parameter,
} from '../data.fixture.ts';
import { compile, compileCondition, decodeBatch, encodeBatch, rowOfValues } from '../index.ts';
import { computeColumn } from './compute.ts';
import { selectRows } from './select.ts';

const TYPES = ['int', 'int', 'float', 'float', 'string', 'bool'];
const SLOTS = TYPES.map((_, slot) => slot);
const PARAMETERS = [3, null, 1.5, 2 ** 53, 's2', true];

function fixedOf(dice, type) {
  if (dice.below(4) === 0) return parameter(dice.pick(SLOTS.filter((slot) => TYPES[slot] === type)), type);
  return constant(dice.below(6) === 0 ? dice.pick(EDGE_VALUES[type]) : dice.values(type, false)(), type);
}

function expressionOf(dice, type, depth) {
  if (depth === 0 || dice.below(6) === 0) {
    return dice.below(4) === 0
      ? fixedOf(dice, type)
      : column(dice.pick(SLOTS.filter((slot) => TYPES[slot] === type)), type);
  }
  const next = (wanted = type) => expressionOf(dice, wanted, depth - 1);
  const [leftType, rightType] = dice.pick([
    ['int', 'int'],
    ['int', 'float'],
    ['float', 'int'],
    ['float', 'float'],
    ['string', 'string'],
  ]);
  const arithmetic = () => call(dice.pick(['+', '-', '*', '/', '%']), type, next(), next());
  const choice = (result = next) => ({
    kind: 'case',
    type,
    otherwise: result(),
    branches: dice.list(1 + dice.below(2), () => ({ when: next('bool'), result: result() })),
  });
  const coalesce = () => call('coalesce', type, next(), next());
  const limitsOn = (operand) => dice.list(2, () => compare(operand, dice.pick(OPERATORS), fixedOf(dice, rightType)));
  return dice.pick(
    {
      int: [
        arithmetic,
        arithmetic,
        choice,
        coalesce,
        () => call('length', type, next('string')),
        () => call('abs', type, next()),
        () => cast(next(dice.pick(['string', 'float'])), type),
        () => call('round', type, next(), fixedOf(dice, 'int')),
      ],
      float: [
        arithmetic,
        arithmetic,
        choice,
        coalesce,
        () => cast(next('int'), type),
        () => call('power', type, fixedOf(dice, type), next()),
      ],
      string: [choice, () => choice(() => fixedOf(dice, type)), coalesce, () => call('upper', type, next())],
      bool: [
        () => compare(next(leftType), dice.pick(OPERATORS), next(rightType)),
        () => compare(next(leftType), dice.pick(OPERATORS), fixedOf(dice, rightType)),
        () => ({ kind: dice.pick(['and', 'or']), type, args: dice.list(2 + dice.below(2), () => next()) }),
        () => ({ kind: 'and', type, args: limitsOn(column(TYPES.indexOf(leftType), leftType)) }),
        () => ({ kind: 'in', type, operand: next(leftType), list: dice.list(2, () => next(rightType)) }),
        () => ({ kind: 'not', type, operand: next() }),
        () => ({ kind: 'isNull', type, operand: next(leftType) }),
        () => ({
          kind: 'in',
          type,
          operand: next(leftType),
          list: dice.list(dice.pick([1, 3, 12]), () => fixedOf(dice, rightType)),
        }),
      ],
    }[type],
  )();
}

/** What `compute` gives, or the message of its error. */
function outcomeOf(compute) {
  try {
    return { values: compute() };
  } catch (error) {
    expect(error.code).toBe('ERR_INVALID_VALUE');
    return { failure: error.message };
  }
}

function byRow(evaluator, rows) {
  return outcomeOf(() => rows.map((row) => evaluator(rowOfValues(row), PARAMETERS)));
}

/** In half of the cases a single row is left that fails, so that a kernel which passes over it is caught. */
function rowsFor(dice, evaluator) {
  const rows = dice.rows(TYPES, 24 + dice.below(50));
  const failing = rows.filter((row) => byRow(evaluator, [row]).failure);
  if (failing.length === 0 || rows.length - failing.length < 16 || dice.below(2) === 0) return rows;
  const kept = dice.pick(failing);
  return rows.filter((row) => row === kept || !failing.includes(row));
}

function expectSomeOfEach(outcomes) {
  const failureCount = outcomes.filter(({ failure }) => failure).length;
  expect(Math.min(failureCount, outcomes.length - failureCount)).toBeGreaterThan(outcomes.length / 20);
}

test('a predicate selects the rows for which its closure is true, or fails as the first row that fails', async () => {
  const outcomes = [];
  await forSeeds(2500, (dice) => {
    const predicate = expressionOf(dice, 'bool', 1 + dice.below(4));
    const condition = compileCondition(predicate, true);
    const rows = rowsFor(dice, condition);
    const batch = dice.batch(SLOTS, rows);
    const { values, failure } = byRow(condition, rows);
    outcomes.push({ failure });
    expect(outcomeOf(() => [...selectRows(predicate, batch, PARAMETERS)])).toEqual({
      values: values && [...batch.rows].filter((_, index) => values[index]),
      failure,
    });
  });
  expectSomeOfEach(outcomes);
});

test('a computed column holds what its closure gives, or fails as the first row that fails', async () => {
  const outcomes = [];
  await forSeeds(2500, (dice) => {
    const expression = expressionOf(dice, dice.pick(TYPES), 1 + dice.below(3));
    const rows = rowsFor(dice, compile(expression));
    const { values, failure } = byRow(compile(expression), rows);
    outcomes.push({ failure });
    const { values: vector, ...rest } = outcomeOf(() => computeColumn(expression, dice.batch(SLOTS, rows), PARAMETERS));
    expect(rest).toEqual({ failure });
    if (vector) expectSameRows([rows.map((_, index) => vector.get(index))], [values]);
    if (vector instanceof DictionaryVector) expect(new Set(vector.entries).size).toBe(vector.entries.length);
  });
  expectSomeOfEach(outcomes);
});

test('a condition agrees with the value of its predicate, wherever that has one', () =>
  forSeeds(1000, (dice) => {
    const predicate = expressionOf(dice, 'bool', 1 + dice.below(4));
    const wanted = dice.below(2) === 0;
    const rows = dice.rows(TYPES, 10).filter((row) => byRow(compile(predicate), [row]).values);
    expect(byRow(compileCondition(predicate, wanted), rows).values).toEqual(
      byRow(compile(predicate), rows).values.map((value) => value === wanted),
    );
  }));

test.each([1, 64])('a NULL guards what follows it in a condition, among %i rows', (count) => {
  const batch = batchOfRows([0, 1], new Array(count).fill([null, 0]));
  const divides = compare(call('/', 'int', constant(10), column(1, 'int')), '>', constant(1));
  const guarded = { kind: 'and', type: 'bool', args: [compare(column(0, 'int'), '>', constant(0)), divides] };
  expect(selectRows(guarded, batch, [])).toHaveLength(0);
  const choice = {
    kind: 'case',
    type: 'int',
    branches: [{ when: guarded, result: constant(1) }],
    otherwise: constant(2),
  };
  expect(computeColumn(choice, batch, []).get(0)).toBe(2);
  expect(() => computeColumn(guarded, batch, [])).toThrow('division by zero');
});

test('a function of the day with an unknown unit fails only on a row that is not NULL', () => {
  const truncated = call('date_trunc', 'datetime', constant('fortnight', 'string'), column(0, 'datetime'));
  const nulls = new Array(20).fill([null]);
  expect(computeColumn(truncated, batchOfRows([0], nulls), []).get(0)).toBe(null);
  expect(() => computeColumn(truncated, batchOfRows([0], [...nulls, [0]]), [])).toThrow("unit 'fortnight' not found");
});

test('a dictionary entry that only rejected rows have raises no error', () => {
  const codes = Uint16Array.from({ length: 64 }, (_, row) => row % 2);
  const batch = {
    columns: [new DictionaryVector(codes, ['7', 'seven'])],
    rows: Int32Array.from({ length: 32 }, (_, index) => 2 * index),
  };
  const number = cast(column(0, 'string'), 'int');
  expect(selectRows(compare(number, '=', constant(7)), batch, [])).toHaveLength(32);
  expect(computeColumn(number, batch, []).get(31)).toBe(7);
});

test('batches round-trip through bytes, at any alignment', () =>
  forSeeds(300, (dice) => {
    const slots = [9, 0, 4, 2, 7, 3];
    const rows = dice.rows(TYPES, 1 + dice.below(200));
    const bytes = Buffer.concat([Buffer.alloc(1), encodeBatch(dice.batch(slots, rows))]).subarray(1);
    expectSameRows(rowsOfBatch(slots, decodeBatch(bytes)), rows);
  }));
