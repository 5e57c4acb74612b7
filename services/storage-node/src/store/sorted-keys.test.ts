import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_NODE, SortedKeys } from './sorted-keys.ts';

/** Few letters, so that keys share prefixes; among them those that padding and signs could confuse. */
const anyKey = fc.string({ unit: fc.constantFrom('\x00', '\x01', '\x7f', '\x80', '\xff'), maxLength: 11 });

function entriesOf(keys) {
  const entries = [];
  for (let node = keys.first; node !== NO_NODE; node = keys.next(node))
    entries.push([keys.keyOf(node), keys.numberOf(node)]);
  return entries;
}

test('it agrees with a sorted array', () => {
  const agrees = (added, probes) => {
    const keys = new SortedKeys();
    for (const [position, key] of added.entries()) keys.setNumber(keys.add(key), position);
    const sorted = [...new Set(added)].sort();
    const keyAt = (node) => (node === NO_NODE ? undefined : keys.keyOf(node));
    expect(entriesOf(keys)).toEqual(sorted.map((key) => [key, added.lastIndexOf(key)]));
    for (const probe of [...probes, ...added.slice(0, 5)]) {
      expect([keys.find(probe), keys.atOrAfter(probe), keys.before(probe)].map(keyAt)).toEqual([
        sorted.find((key) => key === probe),
        sorted.find((key) => key >= probe),
        sorted.findLast((key) => key < probe),
      ]);
    }
  };
  fc.assert(fc.property(fc.array(anyKey, { maxLength: 300, size: 'max' }), fc.array(anyKey), agrees), { seed: 1 });
});

test('a key may be far longer than those before it', () => {
  const keys = new SortedKeys();
  const added = ['b', 'a'.repeat(70_001), 'a'.repeat(70_000)];
  for (const key of added) keys.add(key);
  expect(entriesOf(keys).map(([key]) => key)).toEqual(added.toSorted());
});
