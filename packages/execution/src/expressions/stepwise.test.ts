/** Work in steps gives what the plain definitions give. Steps are made tiny here, so that short strings span many. */
import { comparatorFor, compareStrings, finish, parseJson, printJson } from '@syndrdb/model';
import { expect, test, vi } from 'vitest';
import { call, cast, compare, constant, forSeeds, OPERATORS } from '../data.fixture.ts';

// Test files share their modules, so this one loads copies of its own.
vi.resetModules();
vi.doMock('../limits.ts', async (original) => ({ ...(await original()), STEP_LENGTH: 8 }));
const { evaluate, NO_ROW } = await import('../index.ts');
const { jsonKey } = await import('../functions/json-key.ts');
const { StepwiseEvaluator } = await import('./stepwise.ts');
vi.doUnmock('../limits.ts');
vi.resetModules();

const ALPHABETS = [
  ['a'],
  ['a', 'b'],
  ['a', '😀', ' '],
  ['Σ', 'Α', "'", ' ', 'İ', 'ß', '𐐀'],
  ['"', '\\', '\u0001', 'u'],
];

const text = (value) => constant(value, 'string');
const json = (tree) => constant(printJson(tree), 'json');

function textOf(dice, alphabet, lengthMax) {
  return dice
    .list(dice.below(lengthMax), () => dice.pick(dice.below(8) === 0 ? alphabet : alphabet.slice(0, 2)))
    .join('');
}

function outcomeOf(compute) {
  try {
    return compute();
  } catch (error) {
    if (!error.code) throw error;
    return error.message;
  }
}

const inSteps = (expression) => finish(new StepwiseEvaluator([]).valueOf(expression, NO_ROW));

function expectBoth(expression, expected) {
  expect([evaluate(expression, []), inSteps(expression)], JSON.stringify(expression)).toEqual([expected, expected]);
}

function trimmed(points, set, fromStart, fromEnd) {
  const isKept = (point) => ![...set].includes(point);
  if (!points.some(isKept)) return '';
  return points
    .slice(fromStart ? points.findIndex(isKept) : 0, fromEnd ? points.findLastIndex(isKept) + 1 : undefined)
    .join('');
}

test('functions of text', () =>
  forSeeds(600, (dice) => {
    const alphabet = dice.pick(ALPHABETS);
    const unit = textOf(dice, alphabet, dice.pick([4, 100]));
    const whole = dice.list(dice.below(5), () => unit + textOf(dice, alphabet, 12)).join('');
    const points = [...whole];
    const part = dice.below(2) ? unit : points.slice(dice.below(20)).slice(0, dice.below(150)).join('');
    const count = dice.below(40) - 20;
    const check = (name, expected, ...args) => {
      const type = { string: 'string', number: 'int', boolean: 'bool' }[typeof expected];
      const operands = args.map((arg) => (typeof arg === 'string' ? text(arg) : constant(arg)));
      expectBoth(call(name, type, text(whole), ...operands), expected);
    };
    const offset = whole.indexOf(part);
    const parts = part === '' ? [whole] : whole.split(part);
    const fill = [...part.repeat(60)].slice(0, Math.max(count + 20 - points.length, 0)).join('');
    check('upper', whole.toUpperCase());
    check('lower', whole.toLowerCase());
    check('length', points.length);
    check('reverse', points.toReversed().join(''));
    check('strpos', offset < 0 ? 0 : [...whole.slice(0, offset)].length + 1, part);
    check('contains', offset >= 0, part);
    check('replace', parts.join('-'), part, '-');
    for (const place of [1, 2, 4, -1, -3])
      check('split_part', parts.at(place > 0 ? place - 1 : place) ?? '', part, place);
    check('left', points.slice(0, count).join(''), count);
    check('right', count === 0 ? '' : points.slice(-count).join(''), count);
    check('substring', points.slice(Math.max(count - 1, 0), Math.max(count + 11, 0)).join(''), count, 12);
    check('lpad', fill + points.slice(0, count + 20).join(''), count + 20, part);
    check('ltrim', trimmed(points, part, true, false), part);
    check('rtrim', trimmed(points, part, false, true), part);
    check('trim', trimmed(points, part, true, true), part);
  }));

test('LIKE agrees with a regular expression', () =>
  forSeeds(1000, (dice) => {
    const alphabet = dice.pick(ALPHABETS.slice(0, 3));
    const whole = textOf(dice, alphabet, dice.pick([10, 300]));
    const points = [...whole].slice(dice.below(5));
    for (let count = dice.below(7); count > 0; count--)
      points.splice(dice.below(points.length + 1), dice.below(3), dice.pick(['%', '_', '_', 'b']));
    const pattern = dice.pick(['', '%']) + points.join('') + dice.pick(['', '%', '%%']);
    const expected = new RegExp(`^${pattern.replace(/%+/g, '.*').replaceAll('_', '.')}$`, 'u').test(whole);
    expectBoth(call('like', 'bool', text(whole), text(pattern)), expected);
    expectBoth(call('ilike', 'bool', text(whole.toUpperCase()), text(pattern)), expected);
  }));

function treeOf(dice, depth) {
  const name = () => textOf(dice, dice.pick(ALPHABETS), dice.pick([3, 20]));
  const items = () => dice.list(dice.below(4), () => treeOf(dice, depth - 1));
  const kind = dice.below(depth > 0 ? 4 : 2);
  if (kind === 0) return dice.pick([null, true, false, 0, -1, 2.5, -1e300, 2n ** 60n, 2n ** 60n + 1n]);
  return kind === 1 ? name() : kind === 2 ? items() : new Map(items().map((item) => [name(), item]));
}

test('functions and comparisons of JSON agree with its tree', () =>
  forSeeds(600, (dice) => {
    const items = dice.list(1 + dice.below(4), () => treeOf(dice, 3));
    const other = dice.below(2) ? treeOf(dice, 2) : parseJson(printJson(dice.pick(items), true));
    const [first, second] = [json(items[0]), json(other)];
    const order = Math.sign(comparatorFor('json')(first.value, second.value));
    expect(Math.sign(compareStrings(finish(jsonKey(first.value)), finish(jsonKey(second.value))))).toBe(order);
    const index = dice.below(10) - 5;
    const member = (item) => ((item ?? null) === null ? null : printJson(item));
    expectBoth(call('jsonGet', 'json', json(items), constant(index)), member(items.at(index)));
    const object = new Map(items.map((item, at) => [`"${at}`, item]));
    expectBoth(call('jsonGet', 'json', json(object), text(`"${index}`)), member(object.get(`"${index}`)));
    const isAmong = items.some((item) => printJson(item, true) === printJson(other, true));
    expectBoth(call('contains', 'bool', json(items), second), isAmong);
    expectBoth({ kind: 'in', type: 'bool', operand: second, list: items.map(json) }, isAmong);
    expectBoth(call('jsonArray', 'json', ...items.map(json)), printJson(items));
    expectBoth(call('greatest', 'json', first, second), (order < 0 ? second : first).value);
    expectBoth(call('isDistinctFrom', 'bool', first, second), order !== 0);
    const comparison = compare(first, dice.pick(OPERATORS), second);
    expect(inSteps(comparison)).toBe(evaluate(comparison, []));
  }));

test('casts in steps give the same values and errors', () =>
  forSeeds(300, (dice) => {
    const spellings = [
      '      12.50  ',
      '2024-01-31 10:00:00',
      '1 day 2 hours ago',
      '[1,   {"a": 2}',
      'YWJjZGVmZ2hp',
      ' YWJjZGVmZw== ',
      'YWJjZA==YWJj',
      'YWJjZGVmZw',
      'true     ',
    ];
    const tree = dice.below(2) ? treeOf(dice, 2) : dice.pick(spellings);
    const source = dice.pick([json(tree), text(printJson(tree)), text(dice.pick(spellings))]);
    for (const type of ['int', 'float', 'bool', 'string', 'json', 'datetime', 'date', 'blob', 'interval']) {
      for (const mode of source.type === 'json' ? ['explicit', 'exact', 'orNull'] : ['explicit', 'exact']) {
        const expression = cast(source, type, mode);
        expect(
          outcomeOf(() => inSteps(expression)),
          JSON.stringify(expression),
        ).toBe(outcomeOf(() => evaluate(expression, [])));
      }
    }
  }));

test.each([999, 1000])('an array of JSON that nests %i deep', (depth) => {
  const deep = constant(`${'['.repeat(depth)}12345${']'.repeat(depth)}`, 'json');
  const outcome = outcomeOf(() => evaluate(call('jsonArray', 'json', deep), []));
  expect(outcome).toBe(depth < 1000 ? `[${deep.value}]` : 'JSON is nested more than 1000 deep');
});
