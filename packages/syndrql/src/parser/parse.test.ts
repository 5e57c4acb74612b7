import { describe, expect, test } from 'vitest';
import { parseCommand, printStatement } from '../index.ts';
import { errorOf, OPTIONS, parseOne, SPELLINGS, shapeOf } from '../syntax.fixture.ts';

const repeat = (count, text, separator) => Array(count).fill(text).join(separator);

describe('statements', () => {
  test.each(SPELLINGS.map(([printed, ...others]) => [printed, others]))('%s', (printed, others) => {
    expect(printStatement(parseOne(printed))).toBe(printed);
    for (const other of others) expect(shapeOf(parseOne(other)), other).toEqual(shapeOf(parseOne(printed)));
  });

  test('a command splits at semicolons, and each statement knows its text', () => {
    const text = "; SELECT ';' -- a; b\n;; /* c /* d; */ */ PING ;";
    expect(parseCommand(text, OPTIONS).map(({ offset, end }) => text.slice(offset, end))).toEqual([
      "SELECT ';'",
      'PING',
    ]);
    expect(parseCommand(' -- nothing', OPTIONS)).toEqual([]);
  });

  test('INSERT with a field list gives documents, and without one a query', () => {
    expect(parseOne('INSERT INTO b (f) VALUES (1), (2)').source).toMatchObject({
      kind: 'documents',
      documents: [[{ field: 'f', offset: 15, value: { value: 1, offset: 26 } }], [{ field: 'f', value: { value: 2 } }]],
    });
    expect(parseOne('INSERT INTO b VALUES (1)').source).toMatchObject({ query: { body: { kind: 'values' } } });
  });

  test('question marks count across a command, but on their own in PREPARE', () => {
    const statements = parseCommand('SELECT ?; PREPARE q AS SELECT ?, ?; SELECT ?', OPTIONS);
    expect(statements.map(printStatement)).toEqual(['SELECT $1', 'PREPARE q AS SELECT $1, $2', 'SELECT $2']);
  });

  test('a statement prepared from a string is located at the string', () => {
    expect(parseOne("PREPARE q FROM 'SELECT a'").statement).toMatchObject({
      offset: 15,
      end: 25,
      query: { body: { items: [{ expression: { offset: 15 } }] } },
    });
  });
});

describe('limits', () => {
  test.each([
    ['IN', `SELECT a IN (${repeat(100_000, '1', ',')})`],
    ['OR', `SELECT ${repeat(10_000, 'a = 1 AND b', ' OR ')}`],
    ['UNION ALL', repeat(10_000, 'SELECT 1 INTERSECT SELECT 2', ' UNION ALL ')],
    ['JOIN', `SELECT * FROM a ${repeat(10_000, 'JOIN b ON c', ' ')}`],
    ['VALUES', `VALUES ${repeat(10_000, '(1)', ',')}`],
    ['+', `SELECT ${repeat(1000, '1', '+')}`],
    ['IS NULL', `SELECT a ${repeat(999, 'IS NULL', ' ')}`],
  ])('a long chain of %s parses and prints', (_, text) => {
    const printed = printStatement(parseOne(text));
    expect(printStatement(parseCommand(printed)[0])).toBe(printed);
  });

  test.each([
    ['(', '1', ')'],
    ['NOT ', 'a', ''],
    ['- ', 'a', ''],
    ['[', '1', ']'],
    ['{a:', '1', '}'],
    ['f(', '1', ')'],
    ['a[', '1', ']'],
    ['a IN (', '1', ')'],
    ['CASE WHEN ', 'a', ' THEN 1 END'],
    ['COUNT(*) FILTER (WHERE ', 'a', ')'],
    ['(SELECT ', '1', ')'],
    ['* FROM (SELECT ', '1', ')'],
    ['1 UNION (SELECT ', '1', ')'],
    ['* FROM a JOIN b ON EXISTS (SELECT ', '1', ')'],
    ['a OR b AND c = d || e + f * (', '1', ')'],
  ])('nesting of %s is bounded, even with no setting', (open, middle, close) => {
    const nested = (depth) => `SELECT ${open.repeat(depth)}${middle}${close.repeat(depth)}`;
    const options = { maxNestingDepth: 100 };
    expect(parseCommand(nested(100), options)).toHaveLength(1);
    expect(errorOf(nested(101), options).message).toBe('nesting is too deep: the limit is maxNestingDepth = 100');
    expect(errorOf(nested(20_000), { maxNestingDepth: 1e6 }).message).toMatch(/at most 1000 levels/);
  });

  test.each([
    repeat(1001, '1', '+'),
    `a${'::int'.repeat(5000)}`,
    `a${' IS NULL'.repeat(5000)}`,
    `(SELECT ${repeat(600, '1', '+')})${'+1'.repeat(600)}`,
  ])('a tree too deep to recurse over is refused (%#)', (expression) => {
    expect(errorOf(`SELECT ${expression}`)).toMatchObject({ code: 'ERR_LIMIT_EXCEEDED', line: 1 });
  });
});
