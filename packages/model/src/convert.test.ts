import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertExactly } from './convert.ts';
import { formatValue } from './format.ts';
import { parseJson, printJson } from './json.ts';
import { FIELD_TYPES } from './value.ts';
import { SEEDED, VALUES } from './values.fixture.ts';

test.each(FIELD_TYPES.filter((type) => type !== 'json'))('the text of a %s converts back to it', (type) => {
  fc.assert(
    fc.property(VALUES[type], (value) => {
      expect(convertExactly(formatValue(value, type), 'string', type)).toBe(value);
    }),
    SEEDED,
  );
});

test.each([
  ['42.00', 'string', 'int', 42],
  ['42.5', 'string', 'int', undefined],
  ['9223372036854775808', 'string', 'int', undefined],
  [' 1', 'string', 'int', undefined],
  ['1e400', 'string', 'float', undefined],
  ['0x10', 'string', 'float', undefined],
  [2 ** 62, 'float', 'int', 2n ** 62n],
  [2n ** 53n + 1n, 'int', 'float', undefined],
  [1, 'int', 'bool', undefined],
  ['2024-02-29 23:30-01', 'string', 'datetime', Date.parse('2024-03-01T00:30:00Z')],
  ['2023-02-29', 'string', 'date', undefined],
  ['2023-13-01', 'string', 'date', undefined],
  ['0000-12-31', 'string', 'date', undefined],
  ['24:00:00', 'string', 'time', undefined],
  ['AAE', 'string', 'blob', '\x00\x01'],
  ['A A', 'string', 'blob', undefined],
  ['[1, {"a": 2}]', 'string', 'json', '[1,{"a":2}]'],
  ['12', 'string', 'json', '"12"'],
  ['[1', 'string', 'json', undefined],
  ['"7"', 'json', 'int', 7],
  ['[7]', 'json', 'int', undefined],
])('%s, a %s, as a %s is %s', (value, from, to, expected) => {
  expect(convertExactly(value, from, to)).toBe(expected);
});

test('JSON keeps its 64-bit integers, the order of its keys, and any key', () => {
  const text = '{"2":-9223372036854775808,"1":[9007199254740993,0.1],"__proto__":{"":null}}';
  expect(printJson(parseJson(text))).toBe(text);
});

test('JSON is accepted and read as the platform does', () => {
  const texts = fc.oneof(fc.json({ maxDepth: 3 }), fc.string({ unit: fc.constantFrom(...'[]{}",:01-.e \\nul') }));
  fc.assert(
    fc.property(texts, (text) => {
      const read = (json) => JSON.stringify(JSON.parse(json));
      const json = parseJson(text);
      if (json === undefined) expect(() => read(text)).toThrow();
      else expect(read(printJson(json))).toBe(read(text));
    }),
    SEEDED,
  );
  expect(parseJson('['.repeat(100_000))).toBeUndefined();
});
