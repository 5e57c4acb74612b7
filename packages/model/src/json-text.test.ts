import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, printJson } from './json.ts';
import { visitJsonParts } from './json-parts.ts';
import { compactJson, compactJsonSteps } from './json-text.ts';
import { finish } from './steps.ts';

function throughTree(text: string) {
  const tree = parseJson(text);
  return tree === undefined ? undefined : printJson(tree);
}

const TOKENS = [
  ...'[]{},: \n"',
  '"a"',
  '"\\u0061"',
  '"b":',
  '"\\ud800"',
  '"😀"',
  '"\t"',
  '0',
  '-0',
  '01',
  '1.50',
  '1e999',
  '9223372036854775807',
  'null',
  'tru',
];

test('gives what the tree would print, and refuses what the tree would', () => {
  const soup = fc.array(fc.constantFrom(...TOKENS), { maxLength: 7 }).map((tokens) => tokens.join(''));
  const spaced = fc.jsonValue().map((value) => JSON.stringify(value, null, 1));
  fc.assert(
    fc.property(fc.oneof(soup, spaced), (text) => compactJson(text) === throughTree(text)),
    { seed: 1, numRuns: 5000 },
  );
});

test('a repeated key keeps its first place and its last value', () => {
  expect(compactJson('{"a": 1, "b": {"c": 1, "c": [ ]}, "\\u0061": 2.50}')).toBe('{"a":2.5,"b":{"c":[]}}');
});

test.each([1001, 1002])('agrees with the tree on %i levels', (depth) => {
  const text = '['.repeat(depth) + ']'.repeat(depth);
  expect(compactJson(text)).toBe(depth === 1001 ? text : undefined);
  expect(throughTree(text)).toBe(compactJson(text));
});

test('takes many steps over many members', () => {
  const members = Array.from({ length: 20_000 }, (_, position) => `"k${position % 15_000}": [${position}, {}]`);
  const text = `[{${members.join(', ')}}, "${'x'.repeat(5000)}", 1]`;
  expect([...compactJsonSteps(text)].length).toBeGreaterThan(20);
  expect(compactJson(text)).toBe(throughTree(text));
});

test('cuts an array or an object into its items, whatever their strings hold', () => {
  const partsOf = (text: string) => {
    const parts: string[] = [];
    finish(visitJsonParts(text, (item, key) => parts.push(`${key}=${item}`)));
    return parts;
  };
  const long = `[${'[1],'.repeat(50_000)}2]`;
  expect(partsOf(`{"a": "],\\"", "\\u0062":${long},"c":{}}`)).toEqual(['a="],\\""', `b=${long}`, 'c={}']);
  expect(partsOf('[ ]')).toEqual([]);
  for (const text of ['[1', '[1}', '[1] 2', '{1:2}', '["a]']) expect(() => partsOf(text)).toThrow(SyntaxError);
});
