import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparatorFor, compareStrings } from './compare.ts';
import { compareKeys, decodeUint32, encodeKeyPrefix, encodeKeyValue, encodeUint32, keyAfterPrefix } from './key.ts';
import { FIELD_TYPES } from './value.ts';
import { orNull, SEEDED, VALUES } from './values.fixture.ts';

function order(type, left, right) {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  return Math.sign(comparatorFor(type)(left, right));
}

test.each(FIELD_TYPES)('keys of %s sort as their values do, in either direction, and whatever follows them', (type) => {
  const row = fc.tuple(orNull(type), orNull('string'));
  fc.assert(
    fc.property(row, row, fc.boolean(), (left, right, descending) => {
      const key = ([first, second]) => encodeKeyValue(first, type, descending) + encodeKeyValue(second, 'string');
      const expected = order(type, left[0], right[0]) * (descending ? -1 : 1) || order('string', left[1], right[1]);
      expect(compareKeys(key(left), key(right))).toBe(expected);
      expect(Buffer.compare(Buffer.from(key(left), 'latin1'), Buffer.from(key(right), 'latin1'))).toBe(expected);
    }),
    SEEDED,
  );
});

test('strings sort as their UTF-8 does', () => {
  fc.assert(
    fc.property(VALUES.string, VALUES.string, (left, right) => {
      expect(Math.sign(compareStrings(left, right))).toBe(Buffer.compare(Buffer.from(left), Buffer.from(right)));
    }),
    SEEDED,
  );
});

test("a prefix's range holds exactly the strings that start with it", () => {
  fc.assert(
    fc.property(VALUES.string, VALUES.string, fc.boolean(), fc.boolean(), (prefix, other, extend, descending) => {
      const text = extend ? prefix + other : other;
      const [start, key] = [encodeKeyPrefix(prefix, descending), encodeKeyValue(text, 'string', descending)];
      expect(start <= key && key < keyAfterPrefix(start)).toBe(text.startsWith(prefix));
    }),
    SEEDED,
  );
});

test('ids round-trip', () => {
  for (const id of [0, 255, 2 ** 31, 2 ** 32 - 1]) expect(decodeUint32(encodeUint32(id), 0)).toBe(id);
});
