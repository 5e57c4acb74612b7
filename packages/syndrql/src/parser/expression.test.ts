import { describe, expect, test } from 'vitest';
import { childExpressions, mapExpression, parseExpression, printExpression } from '../index.ts';
import { parseOne, shapeOf } from '../syntax.fixture.ts';

test.each([
  ['a OR b AND NOT c', 'a OR (b AND (NOT c))'],
  ['NOT a = b IS NULL', 'NOT ((a = b) IS NULL)'],
  ['a = b LIKE c || d + e * f', 'a = (b LIKE (c || (d + (e * f))))'],
  ['a - b - c / d % e', '(a - b) - ((c / d) % e)'],
  ['a BETWEEN b AND c AND d', '(a BETWEEN b AND c) AND d'],
  ['- a::int * b', '(-(a::int)) * b'],
  ['a * - b AT TIME ZONE c', 'a * ((-b) AT TIME ZONE c)'],
  ['a IS NOT DISTINCT FROM b = c', 'a IS NOT DISTINCT FROM (b = c)'],
  ['a -1', 'a - (1)'],
])('%s groups as %s', (text, grouped) => {
  expect(shapeOf(parseExpression(text))).toEqual(shapeOf(parseExpression(grouped)));
});

test.each([
  ['a == 1 and b <> 2', 'a = 1 AND b != 2'],
  ['- + - 5 - - - a', '-+ -5 - - -a'],
  ['-(5)', '-(5)'],
  ['a = SOME (SELECT 1)', 'a = ANY (SELECT 1)'],
  ['a NOT IN ()', 'a NOT IN ()'],
  ['a IN n("x")', 'a IN N("x")'],
  ["a NOT LIKE N'x%' ESCAPE '!'", "a NOT ILIKE 'x%' ESCAPE '!'"],
  ['a LIKE n', 'a LIKE n'],
  ['a IS NOT UNKNOWN', 'a IS NOT NULL'],
  ['CAST(a AS VARCHAR(20)) || CAST(b AS DOUBLE PRECISION)', 'SUBSTRING(a::STRING, 1, 20) || b::FLOAT'],
  ['a::numeric(10, 2)::smallint', 'ROUND(a::FLOAT, 2)::INT'],
  ["DATE '2024-01-01' < current_timestamp", "'2024-01-01'::DATE < CURRENT_TIMESTAMP()"],
  ['f:Upper(a)', 'UPPER(a)'],
  ['SUBSTRING(a FROM 2 FOR 3) || SUBSTRING(a FOR 3)', 'SUBSTRING(a, 2, 3) || SUBSTRING(a, 1, 3)'],
  ["TRIM(LEADING 'x' FROM a) || TRIM(TRAILING FROM a) || TRIM(both)", "LTRIM(a, 'x') || RTRIM(a) || TRIM(`both`)"],
  ['POSITION(a IN b)', 'STRPOS(b, a)'],
  ['EXTRACT(year FROM a) + EXTRACT("DAY", a)', "EXTRACT('year', a) + EXTRACT('DAY', a)"],
  ['DATE_ADD(day, 1, day)', "DATE_ADD(day, 1, 'day')"],
  [
    "a + interval -3 days - INTERVAL ? DAY + INTERVAL '2 months'",
    "a + INTERVAL -3 DAY - INTERVAL $1 DAY + INTERVAL '2 months'",
  ],
  [
    "sum(ALL a) + string_agg(DISTINCT a, ',' ORDER BY b DESC) filter (where c)",
    "SUM(a) + STRING_AGG(DISTINCT a, ',' ORDER BY b DESC) FILTER (WHERE c)",
  ],
  ['var_pop(DISTINCT a) > 1 OR bool_and(ALL b)', 'VAR_POP(DISTINCT a) > 1 OR BOOL_AND(b)'],
  ['a.b[0].c', 'a.b[0].c'],
  ['{a: [1, b], "c d" = null}', '{"a": [1, b], "c d": NULL}'],
  ['`select`.`a``b` + größe', '`select`.`a``b` + `größe`'],
])('%s prints as %s', (text, printed) => {
  expect(printExpression(parseExpression(text))).toBe(printed);
});

test.each([
  ['9007199254740991', 'int', 9007199254740991],
  ['9007199254740992', 'int', 9007199254740992n],
  ['-9223372036854775808', 'int', -9223372036854775808n],
  ['9223372036854775808', 'float', 2 ** 63],
  ['0000000000000000007', 'int', 7],
  ['-0', 'int', 0],
  ['-0.0', 'float', 0],
  ['1.', 'float', 1],
  ['.5e-1', 'float', 0.05],
  ["'it''s \"\"'", 'string', 'it\'s ""'],
  [String.raw`'\n\t\r\\\"\'\u00e9\ud83d\ude00😀'`, 'string', '\n\t\r\\"\'é😀😀'],
  [String.raw`'\%\_\u12\\n'`, 'string', String.raw`\%\_\u12\n`],
])('the literal %s is the %s %s', (text, type, value) => {
  expect(parseExpression(text)).toMatchObject({ kind: 'literal', type, value });
});

describe('a double-quoted token', () => {
  /** What each `"x"` became, in the order of the text. */
  function meanings(node) {
    if (node === null || typeof node !== 'object') return [];
    if (node.kind === 'fieldOrString') return ['either'];
    if (node.kind === 'name') return node.parts[0].text === 'x' ? ['field'] : [];
    if (node.kind === 'literal') return node.doubleQuoted ? ['string'] : [];
    return Object.values(node).flatMap(meanings);
  }

  test.each([
    ['SELECT "x", SUM("x") FROM b GROUP BY "x" ORDER BY "x"', 'field field field field'],
    ['SELECT UPPER("x"), "x" || "x", STRING_AGG("x", "x")', 'either either either field either'],
    ['SELECT 1 WHERE "x" AND "x" = "x" AND "x" IS NULL', 'either field string field'],
    ['SELECT a = "x".y, a = "x"[0], a = "x" * -"x"', 'field field field field'],
    ['SELECT a > "x" - INTERVAL 1 DAY, "x" + INTERVAL 1 DAY', 'string either'],
    [
      'SELECT a IN ("x", UPPER("x")), a BETWEEN "x" AND "x", a LIKE "x", a CONTAINS "x"',
      'string string string string string string',
    ],
    ['SELECT a = (SELECT UPPER("x")) || "x"', 'either string'],
    ['SELECT 1 FROM a JOIN b ON "x" = "x" WHERE c = "x"', 'field either string'],
    ['SELECT CASE "x" WHEN "x" THEN "x" ELSE "x" END', 'field string string string'],
    ['UPDATE b SET f = CASE WHEN "x" > 1 THEN UPPER("x") END, g = ["x"]', 'field string string'],
    ['INSERT INTO b VALUES ("x")', 'string'],
    ['EXECUTE q("x")', 'string'],
    ['CREATE BUNDLE "b" WITH FIELDS ({"f", TEXT, TRUE, TRUE, "x"})', 'string'],
    ['CREATE INDEX i ON b ("x", LOWER("x"))', 'field either'],
  ])('in %s is %s', (text, expected) => {
    expect(meanings(parseOne(text)).join(' ')).toBe(expected);
  });

  test('keeps its meaning when printed away from its place', () => {
    const { left, right } = parseExpression('"a b" = "a b"');
    expect([printExpression(left), printExpression(right)]).toEqual(['`a b`', "'a b'"]);
  });
});

describe('traversal', () => {
  test('children come in the order of the text, and a subquery is not entered', () => {
    const children = (text) => childExpressions(parseExpression(text)).map(printExpression).join(' ');
    expect(children('CASE a WHEN b THEN c ELSE d END')).toBe('a b c d');
    expect(children('SUM(a ORDER BY b) FILTER (WHERE c)')).toBe('a b c');
    expect(children('a IN (SELECT b)')).toBe('a');
  });

  test('rewriting reaches every node and leaves the original alone', () => {
    const text = 'f(a[$1], {"k": [$1]}) LIKE $1 ESCAPE $1 OR $1 BETWEEN $1 AND -$1::INT + INTERVAL $1 DAY';
    const original = parseExpression(text);
    const rewritten = mapExpression(original, (node) => (node.kind === 'parameter' ? { ...node, index: 1 } : node));
    expect(shapeOf(rewritten)).toEqual(shapeOf(parseExpression(text.replaceAll('$1', '$2'))));
    expect(original).toEqual(parseExpression(text));
  });
});
