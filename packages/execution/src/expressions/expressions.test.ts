import { encodeKeyValue, formatValue, keySpace, parseDatetime } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { call, cast, column, compare, constant, parameter } from '../data.fixture.ts';
import { isVolatile } from '../functions/table.ts';
import { canCast, evaluate, indexKeyOf, likePrefix, rowOfValues, signaturesOf } from '../index.ts';

const text = (value) => constant(value, 'string');
const float = (value) => constant(value, 'float');
const json = (value) => constant(value, 'json');
const datetime = (value) => constant(parseDatetime(value), 'datetime');
const [TRUE, FALSE, UNKNOWN] = [true, false, null].map((value) => constant(value, 'bool'));
const logic = (kind, ...args) => ({ kind, args, type: 'bool' });
const isIn = (operand, ...list) => ({ kind: 'in', operand, list, type: 'bool' });
const FAILING = call('/', 'int', constant(1), constant(0));

test.each([
  ['NULL AND false', logic('and', UNKNOWN, FALSE), false],
  ['NULL AND true', logic('and', UNKNOWN, TRUE), null],
  ['NULL OR true', logic('or', UNKNOWN, TRUE), true],
  ['a lazy OR', logic('or', TRUE, cast(FAILING, 'bool')), true],
  ['a lazy COALESCE', call('coalesce', 'int', constant(null), constant(2), FAILING), 2],
  ['IN beside a NULL', isIn(constant(1), constant(2), constant(null)), null],
  ['IN across INT and FLOAT', isIn(constant(2n ** 60n), float(2 ** 60)), true],
  ['INT and FLOAT by exact value', compare(constant(2n ** 53n + 1n), '>', float(2 ** 53)), true],
  ['objects in any key order', compare(json('{"a":1,"b":2}'), '=', json('{"b":2,"a":1}')), true],
  ['NULLIF', call('nullif', 'int', constant(1), constant(1)), null],
  ['GREATEST without NULL', call('greatest', 'int', constant(null), constant(1), constant(3)), 3],
  ['IS DISTINCT FROM', call('isDistinctFrom', 'bool', constant(null), constant(null)), false],
  ['CONCAT without NULL', call('concat', 'string', text('a'), text(null), constant(1), TRUE), 'a1true'],
  ['UPPER by Unicode', call('upper', 'string', text('straße')), 'STRASSE'],
  ['ILIKE with a final sigma', call('ilike', 'bool', text('ΟΔΟΣΑ'), text('οδος%')), true],
  ['LIKE with an escape', call('like', 'bool', text('5%'), text('5!%'), text('!')), true],
  ['LIKE that would backtrack', call('like', 'bool', text('a'.repeat(9999)), text(`${'%a'.repeat(99)}%b%`)), false],
  ['an exact LOG', call('log', 'float', float(10), float(1000)), 3],
  [
    'DATE_ADD at a month end',
    call('date_add', 'datetime', datetime('2024-01-31'), constant(1), text('MONTH')),
    parseDatetime('2024-02-29'),
  ],
  [
    'DATE_SUB',
    call('date_sub', 'datetime', datetime('2024-01-01'), constant(2), text('hours')),
    parseDatetime('2023-12-31 22:00'),
  ],
  ['a JSON member', call('jsonGet', 'json', json('{"k":[9007199254740993]}'), text('k')), '[9007199254740993]'],
  ['a JSON null', call('jsonGet', 'json', json('[null]'), constant(0)), null],
  ['CONTAINS in an array', call('contains', 'bool', json('["a",2]'), float(2)), true],
  ['CONTAINS of another type', call('contains', 'bool', json('["a",2]'), text('2')), false],
  ['an empty array', call('jsonArray', 'json'), '[]'],
  ['a repeated key', call('jsonObject', 'json', text('k'), constant(1), text('k'), text('"')), '{"k":"\\""}'],
  ['a JSON string as text', cast(json('"a"'), 'string'), 'a'],
  ['a JSON number as INT', cast(json('2.5'), 'int'), 2],
  ['a JSON scalar of the wanted kind', cast(json('2'), 'float', 'orNull'), 2],
  ['a JSON scalar of another kind', cast(json('"2"'), 'int', 'orNull'), null],
])('%s', (_, expression, expected) => {
  expect(evaluate(expression, [])).toBe(expected);
});

test.each([
  [FAILING, 'ERR_INVALID_VALUE', 'division by zero'],
  [call('negate', 'int', constant(-(2n ** 63n))), 'ERR_INVALID_VALUE', 'integer overflow'],
  [call('exp', 'float', float(1000)), 'ERR_INVALID_VALUE', 'float overflow'],
  [call('ln', 'float', float(0)), 'ERR_INVALID_VALUE', 'logarithm of zero'],
  [call('repeat', 'string', text('ab'), constant(2 ** 40)), 'ERR_LIMIT_EXCEEDED', 'string too long'],
  [call('lpad', 'string', text('a'), constant(2n ** 62n)), 'ERR_LIMIT_EXCEEDED', 'string too long'],
  [call('like', 'bool', text('a'), text('a\\')), 'ERR_INVALID_VALUE', 'must not end with its escape'],
  [call('date_add', 'datetime', datetime('9999-12-31'), constant(1), text('day')), 'ERR_INVALID_VALUE', 'out of range'],
  [call('interval', 'interval', constant(2n ** 62n), text('day')), 'ERR_INVALID_VALUE', 'interval out of range'],
  [call('interval', 'interval', text('soon')), 'ERR_INVALID_VALUE', "invalid interval 'soon'"],
  [
    call('extract', 'int', text('constructor'), datetime('2024-01-01')),
    'ERR_INVALID_VALUE',
    "unit 'constructor' not found",
  ],
  [cast(float(1.5), 'int', 'exact'), 'ERR_TYPE_MISMATCH', "type mismatch: cannot convert FLOAT '1.5' to INT"],
  [cast(text('x'), 'int'), 'ERR_INVALID_VALUE', "cannot cast STRING 'x' to INT"],
])('failure %#', (expression, code, message) => {
  expect(() => evaluate(expression, [])).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(message) }),
  );
});

test('IN follows the parameters of each run, and takes a long list', () => {
  const items = Array.from({ length: 100_000 }, (_, index) => constant(index));
  const expression = { ...isIn(constant(-1)), list: [...items, parameter(0)] };
  expect([[-1], [-2]].map((parameters) => evaluate(expression, parameters))).toEqual([true, false]);
});

test('an interval is read back from its own text', () => {
  const interval = evaluate(call('interval', 'interval', text('14 months -3 days 100 hours 1.5 s')), []);
  expect(evaluate(cast(text(formatValue(interval, 'interval')), 'interval'), [])).toBe(interval);
});

test('the tables answer questions about names and types', () => {
  expect(['uuid', 'random', 'upper'].map(isVolatile)).toEqual([true, true, false]);
  expect(signaturesOf('toString')).toBeUndefined();
  expect([canCast('bool', 'int'), canCast('date', 'int')]).toEqual([true, false]);
  expect(likePrefix('a\\%b_c%')).toBe('a%b');
});

test('a partial index has keys only where its predicate is true', () => {
  const columns = [{ expression: call('lower', 'string', column(3, 'string')), descending: true }];
  const index = { id: 5, columns, where: column(4, 'bool') };
  const keyOf = (flag) => indexKeyOf(1, index, rowOfValues([null, null, null, 'Ab', flag]));
  expect([true, false, null].map(keyOf)).toEqual([
    keySpace(1, 5) + encodeKeyValue('ab', 'string', true),
    undefined,
    undefined,
  ]);
});
