import { resumable } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { errorOf, OPTIONS, parseOne, SPELLINGS, shapeOf } from '../syntax.fixture.ts';
import { parseCommand } from './parse.ts';

function listOf(item: string, separator: string, count = Math.ceil(70_000 / (item + separator).length)) {
  return Array.from({ length: count }, () => item).join(separator);
}

function parseInSteps(text: string) {
  const steps = resumable(() => parseCommand(text, OPTIONS));
  for (let stepCount = 1; ; stepCount++) {
    const next = steps.next();
    if (next.done) return { stepCount, statements: next.value };
  }
}

/** Each text is `before`, the item many times over, and `after`. */
const LISTS = [
  ['SELECT a IN (', '?', ', ', ') AND b = ?'],
  ['SELECT ', 'a = 1', ' OR ', ''],
  ['SELECT ', 'a AS b', ', ', ' FROM t'],
  ['SELECT CASE ', 'WHEN a THEN 1', ' ', ' END'],
  ['SELECT COALESCE(', 'a', ',', ')'],
  ['SELECT COUNT(', 'a', ',', ')'],
  ['SELECT ', 'a', '.', ''],
  ['SELECT a', '[1]', '', ''],
  ['SELECT {', '"a": [1, {}]', ',', '}'],
  ['', 'SELECT 1 FROM t', ' UNION ', ' ORDER BY 1'],
  ['SELECT 1 FROM t ', 'JOIN u ON a', ' ', ''],
  ['', 'SELECT 1', ';', ''],
  ['SELECT 1', ';', '', 'SELECT 2'],
  ['INSERT INTO t (a, b) VALUES ', "(1, 'x')", ',', ' RETURNING a'],
  ['BULK ADD DOCUMENTS TO t WITH (', '({a = 1}, {}, {b = 2, c = 3})', ',', ')'],
  ['ADD DOCUMENT TO t WITH (', '{a = 1}', ',', ')'],
  ['START MIGRATION ', 'DELETE FROM t WHERE a', ';', ' COMMIT'],
  ['UPDATE BUNDLE "t" ', 'DROP FIELD a', ',', ''],
  ['CREATE TRIGGER g ON BUNDLE t AFTER INSERT FOR EACH ROW EXECUTE (', 'DELETE FROM u WHERE a', ';', ')'],
  ['PREPARE p FROM "SELECT ', '1', ',', '"'],
  ['SELECT ', '/* /* */ */ -- c\n\u00a0', ' ', '1'],
  ['SELECT /*', 'x', '', '*/ 1'],
];

test.each(LISTS)('pauses in %s%s…, and makes the tree that it would without', (before, item, separator, after) => {
  const text = before + listOf(item, separator) + after;
  const { stepCount, statements } = parseInSteps(text);
  expect(stepCount).toBeGreaterThan(3);
  expect(JSON.stringify(statements) === JSON.stringify(parseCommand(text, OPTIONS))).toBe(true);
});

test('pausing between any two tokens of any statement changes nothing', () => {
  const gap = ' '.repeat(33_000);
  for (const text of SPELLINGS.flat().filter((each) => !/['`]|"[^"]* |MIGRATION/i.test(each.replace(/"\w+"/g, '')))) {
    expect(shapeOf(parseInSteps(text.replaceAll(' ', gap)).statements[0]), text).toEqual(shapeOf(parseOne(text)));
  }
});

test('placeholders are numbered across pauses', () => {
  const [{ query }] = parseInSteps(`SELECT ${listOf('?', ', ', 40_000)}`).statements;
  expect(query.body.items.every(({ expression }, position) => expression.index === position)).toBe(true);
});

test('an escape is read whole wherever a step ends', () => {
  for (let shift = 0; shift < 14; shift++) {
    const [{ query }] = parseInSteps(`SELECT '${'x'.repeat(shift)}${"\\u00e9''\\\\\\%😀".repeat(5000)}'`).statements;
    expect(query.body.items[0].expression.value === 'x'.repeat(shift) + "é'\\\\%😀".repeat(5000)).toBe(true);
  }
});

test('an error after many pauses has its place', () => {
  const text = `SELECT\n${listOf('1', ',\n', 200_000)} +\n  )`;
  expect(() => parseInSteps(text)).toThrow(expect.objectContaining({ position: { line: 200_002, column: 3 } }));
});

test.each(['a', 'é', '1'])('a word or number of millions of %s is refused', (character) => {
  expect(errorOf(`SELECT ${character.repeat(3_000_000)}`).message).toBe(
    'syntax error: a word or a number can have at most 1048576 characters',
  );
});

test('a name and a definition have limits of their own', () => {
  expect(errorOf(`SELECT 1 AS "${'a'.repeat(2 ** 20 + 1)}"`).message).toContain('a name can have at most 1048576');
  const view = `CREATE VIEW "v" AS SELECT '${'a'.repeat(2 ** 22)}'`;
  expect(errorOf(view).message).toContain('can have at most 4194304 characters');
  expect(parseCommand(view)).toHaveLength(1);
});
