import { encodeKeyValue, keySpace, printJson, resumable } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { indexKeyOf } from './index-key.ts';
import { rowOfValues } from './row.ts';

// Its length is odd, so pieces end at each place in it, the middle of the pair included.
const TEXT = 'a\0é😀"\\'.repeat(30_000);
const MEMBERS = Array.from({ length: 9000 }, (_, at) => `"k${(at * 7919) % 9000}":{"b":[${at},1.5,null],"a":"é\\n"}`);

test.each([
  ['string', TEXT],
  ['blob', '\0\xff\x01a'.repeat(30_000)],
  ['json', printJson(TEXT)],
  ['json', `{${MEMBERS}}`],
  ['json', `[${MEMBERS.map((member) => `{${member}}`)}]`],
])('a long %s is encoded in steps, to the bytes that are stored', (type, value) => {
  for (const descending of [false, true]) {
    const index = { id: 2, columns: [{ expression: { kind: 'column', slot: 0, type }, descending }] };
    const row = rowOfValues([value]);
    const steps = resumable(() => indexKeyOf(1, index, row));
    let [next, stepCount] = [steps.next(), 0];
    for (; !next.done; stepCount++) next = steps.next();
    expect(next.value === keySpace(1, 2) + encodeKeyValue(value, type, descending)).toBe(true);
    expect(stepCount).toBeGreaterThan(5);
  }
});
