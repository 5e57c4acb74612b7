import { DictionaryVector, rowsOfBatch } from '@syndrdb/model';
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
import { compile, decodeBatch, encodeBatch, rowOfValues } from '../index.ts';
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

/** Undefined when some row fails. A kernel may skip work whose outcome cannot matter, and so need not fail too. */
function scalarValues(expression, rows) {
  try {
    return rows.map((row) => compile(expression)(rowOfValues(row), PARAMETERS));
  } catch (error) {
    expect(error.code).toBe('ERR_INVALID_VALUE');
    return undefined;
  }
}

test('a predicate selects the rows for which its closure is true', () =>
  forSeeds(2500, (dice) => {
    const rows = dice.rows(TYPES, 16 + dice.below(50));
    const batch = dice.batch(SLOTS, rows);
    const predicate = expressionOf(dice, 'bool', 1 + dice.below(4));
    const values = scalarValues(predicate, rows);
    if (values)
      expect([...selectRows(predicate, batch, PARAMETERS)]).toEqual(
        [...batch.rows].filter((_, index) => values[index] === true),
      );
  }));

test('a computed column holds what its closure gives', () =>
  forSeeds(2500, (dice) => {
    const rows = dice.rows(TYPES, 16 + dice.below(50));
    const expression = expressionOf(dice, dice.pick(TYPES), 1 + dice.below(3));
    const values = scalarValues(expression, rows);
    if (!values) return;
    const vector = computeColumn(expression, dice.batch(SLOTS, rows), PARAMETERS);
    expectSameRows([rows.map((_, index) => vector.get(index))], [values]);
    if (vector instanceof DictionaryVector) expect(new Set(vector.entries).size).toBe(vector.entries.length);
  }));

test('arithmetic fails on a batch when it fails on a row', () =>
  forSeeds(1000, (dice) => {
    const type = dice.pick(['int', 'float']);
    const rows = dice.rows([type, type], 20, true);
    const expression = call(dice.pick(['+', '-', '*', '/', '%']), type, column(0, type), column(1, type));
    if (!scalarValues(expression, rows))
      expect(() => computeColumn(expression, dice.batch([0, 1], rows), [])).toThrow(/overflow|division by zero/);
  }));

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
