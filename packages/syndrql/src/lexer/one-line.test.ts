import { expect, test } from 'vitest';
import { oneLine } from './one-line.ts';

test.each([
  ["SELECT 'a\nb' -- it's\n  FROM t;\n", "SELECT 'a\\nb' FROM t;"],
  ['GRAPHQL::{ # it\'s\n  a(b: "#") }; PING; -- done\n', 'GRAPHQL::{ a(b: "#") }; PING;'],
  ['GRAPHQL::{ a(b: """\n  say "x"\n    \\"""\n""") };', 'GRAPHQL::{ a(b: "say \\"x\\"\\n  \\"\\"\\"") };'],
])('%j', (text, line) => {
  expect(oneLine(text)).toBe(line);
});
