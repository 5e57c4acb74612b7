import { expect, test } from 'vitest';
import { commandOfTemplate, commandOfText } from './command.ts';

const partsOf = ({ bytes }) => bytes.slice(0, -1).split('\x05');
const template = (strings, ...values) => partsOf(commandOfTemplate(strings, values));

test('names become positions, but casts, prefixes, keys, strings and comments stay', () => {
  const rest = ` x::INT, F:NOW(), {"k":true, 'j' :null}, ':b', \`:b\` /* :b */ -- :b`;
  expect(partsOf(commandOfText(`Q :one, {"k": :a}, :one,${rest}`, { a: 2, one: 1, unused: 3 }))).toEqual([
    `Q $1  , {"k": $2}, $1  ,${rest}`,
    '1',
    '2',
  ]);
  expect(() => commandOfText('Q :constructor', {})).toThrow('parameter :constructor has no value');
});

test('a template binds its values', () => {
  expect(template`Q ${"'"}, ${2}AS`).toEqual(['Q $1, $2 AS', '"\'"', '2']);
  expect(() => template`Q '%${'a'}%'`).toThrow('inside quotes');
});

test('values are sent exactly', () => {
  const values = [2n ** 63n - 1n, new Date(250), Buffer.from('hi'), { a: [1n, null, Uint8Array.of(1)], b: undefined }];
  expect(partsOf(commandOfText('Q', values)).slice(1)).toEqual([
    '9223372036854775807',
    '"1970-01-01T00:00:00.250Z"',
    '"aGk="',
    '{"a":[1,null,"AQ=="]}',
  ]);
});

test('values with no JSON form are refused', () => {
  const circular = [];
  circular.push(circular);
  for (const value of [
    undefined,
    NaN,
    [Infinity],
    new Date(NaN),
    new Map([[1, 2]]),
    new Set(),
    Promise.resolve(),
    () => 1,
    circular,
  ]) {
    expect(() => commandOfText('Q', [1, value])).toThrow('parameter $2 cannot be sent');
  }
});

test('text is always exactly one command', () => {
  expect(commandOfText("Q 'a\x04\\\x05' -- \x04").bytes).toBe("Q 'a\\u0004\\\\\\u0005' --  \x04");
  expect(() => commandOfText('Q\x04DROP')).toThrow('U+0004');
  expect(() => commandOfText("Q '", ["'; DROP"])).toThrow('unterminated');
  for (const blank of ['', ' ;\n;', '-- a', '/* /* a */ */ ;']) expect(() => commandOfText(blank)).toThrow('empty');
  expect(commandOfText('/* a */ (Q)').bytes).toBe('/* a */ (Q)\x04');
});

test.each([
  ['begin', true],
  ['SELECT 1; /* then */ USE "a"', true],
  ['SET SESSION CHARACTERISTICS', true],
  ['UPDATE a\n  SET used = 1', false],
])('whether %j may alter the session: %s', (text, expected) => {
  expect(commandOfText(text).altersSession).toBe(expected);
});
