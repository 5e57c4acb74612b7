import { expect, test } from 'vitest';
import { errorOf } from '../syntax.fixture.ts';

const TRIGGER = 'CREATE TRIGGER t ON b AFTER INSERT FOR EACH DOCUMENT EXECUTE';

/** The error is expected where the text has a `^`. */
function expectError(marked, expected) {
  const linesBefore = marked.slice(0, marked.indexOf('^')).split('\n');
  const place = { line: linesBefore.length, column: [...linesBefore.at(-1)].length + 1 };
  expect(errorOf(marked.replace('^', ''))).toEqual({ ...place, ...expected });
}

test.each([
  ['SELECT * ^FORM BUNDLE "b"', 'unexpected FORM, expecting FROM', 'Did you mean FROM?'],
  ['^SELCT 1', 'unexpected SELCT, expecting SELECT', 'Did you mean SELECT?'],
  ['CREATE ^BUNDEL "b"', 'unexpected BUNDEL, expecting BUNDLE', 'Did you mean BUNDLE?'],
  ['SELECT a FROM b WHERE c ^ODER BY a', 'unexpected ODER, expecting ORDER', 'Did you mean ORDER?'],
  [
    'SELECT a FROM b WHRE ^c',
    'unexpected c, expecting the end of the statement',
    'WHRE was read as an alias. Did you mean WHERE?',
  ],
  ["SELECT a,\r\n  '😀', ^FROM b", 'unexpected FROM, expecting an expression'],
  ['SELECT (1^', 'unexpected end of input, expecting )'],
  ['SELECT f(1 ^2)', 'unexpected 2, expecting a comma or )'],
  ['PING; ^42', 'unexpected 42, expecting a statement'],
  ['SET ^x', 'unexpected x, expecting TRANSACTION or SESSION'],
  ['SELECT 1 ^SELECT 2', 'unexpected SELECT, expecting the end of the statement'],
  [`PING ^${'x'.repeat(99)}`, `unexpected ${'x'.repeat(40)}…, expecting the end of the statement`],
  ['SELECT 1 < 2 ^< 3', 'comparisons cannot be chained', 'Join them with AND, or use BETWEEN.'],
  ["SELECT ^'abc", 'unterminated string'],
  ['SELECT 1 ^/* a', 'unterminated comment'],
  ['SELECT 1 ^# 2', 'unexpected character "#"'],
  ['SELECT ^1a', 'a number cannot run into a word'],
  ["SELECT ^'\\ud800'", 'quoted text holds a lone surrogate, which is not valid Unicode'],
  ["SELECT ^'\udc00'", 'quoted text holds a lone surrogate, which is not valid Unicode'],
  ['SELECT ^$0', 'parameters are numbered from $1 to $1000000'],
  ['SELECT 1 LIMIT 1 ^LIMIT 2', 'LIMIT repeats a clause that the query already has'],
  ['SELECT TOP 1 a LIMIT ^2', 'a query cannot have both TOP and LIMIT'],
  ['VALUES (1), ^(1, 2)', 'the rows of VALUES must all have the same length'],
  ['INSERT INTO b (f, g) ^VALUES (1)', 'INSERT names 2 field(s) but gives 1 value(s)'],
  ['INSERT INTO b VALUES (1) ^ON CONFLICT DO UPDATE SET f = 1', 'ON CONFLICT … DO UPDATE must name the unique fields'],
  ['CREATE DATABASE ^d', 'invalid syntax, quotes required: CREATE DATABASE "database_name"'],
  ['USE ^d', 'invalid syntax, quotes required: USE "database_name"'],
  ['CREATE BUNDLE ^WITH FIELDS ()', 'invalid CREATE BUNDLE command syntax: expecting a bundle name in quotes'],
  ['CREATE BUNDLE "b" ^()', 'WITH FIELDS section not found in CREATE BUNDLE command'],
  ['CREATE BUNDLE "b" WITH FIELDS ^()', 'CREATE BUNDLE must specify at least one field'],
  ['CREATE BUNDLE "b" WITH FIELDS ({^f, INT, TRUE, TRUE})', 'field name must be a string'],
  ['CREATE BUNDLE "b" WITH FIELDS ({^"", INT, TRUE, TRUE})', 'field name cannot be empty'],
  [
    'CREATE BUNDLE "b" WITH FIELDS ({"f", INT, TRUE^})',
    'field definition must have name, type, required, and unique properties',
  ],
  ['CREATE BUNDLE "b" WITH FIELDS ({"f", INT, TRUE, TRUE} ^{})', 'expected comma or closing parenthesis'],
  ['UPDATE BUNDLE ^b SET NAME = c', 'invalid UPDATE BUNDLE command syntax: expecting a bundle name in quotes'],
  [
    'UPDATE BUNDLE "b"^;',
    'UPDATE BUNDLE must specify at least one operation: SET NAME, SET fields, or ADD RELATIONSHIP',
  ],
  ['UPDATE BUNDLE "b" SET ({^UPDATE "f"})', "invalid modification type 'UPDATE'. Valid types are: ADD, MODIFY, REMOVE"],
  [
    'UPDATE BUNDLE "b" SET ({ADD "f" = "f", "int"^})',
    'field definition must have all properties: modification type, name, new name, type, required, unique, default',
  ],
  ['UPDATE BUNDLE "b" SET ({ADD "f" = ^"g", "int", TRUE, TRUE})', 'ADD must give the same field name twice'],
  ['UPDATE BUNDLE "b" ADD RELATIONSHIP ^"1toMany", "b"', "expected '(' after RELATIONSHIP"],
  ['CREATE HASH INDEX i ON b (f) ^USING BTREE', 'an index can have only one method'],
  [`${TRIGGER} (RAISE 'a' ^SELECT 1)`, 'unexpected SELECT, expecting ; or )'],
  ['DECLARE ^"c" CURSOR FOR SELECT 1', 'cursor names are identifiers, not quoted strings'],
  ["PREPARE q FROM\n^'SELECT 1; PING'", 'unexpected PING, expecting the end of the statement'],
  ['EXPLAIN ^COMMIT', 'unexpected COMMIT, expecting a query, a write or EXECUTE'],
])('%s', (marked, problem, hint = undefined) => {
  expectError(marked, { code: 'ERR_SYNTAX', message: `syntax error: ${problem}`, hint });
});

test.each([
  ['SELECT SUM(a) ^OVER (ORDER BY b)', 'window functions are not supported'],
  ['SELECT row_number() ^OVER w', 'window functions are not supported'],
  ['WITH ^RECURSIVE t AS (SELECT 1) SELECT 1', 'recursive common table expressions are not supported'],
  ['SELECT (a^, b) IN (SELECT 1, 2)', 'row values are not supported'],
  [`${TRIGGER} (^SET NEW f = 1)`, 'SET NEW is only allowed in BEFORE triggers'],
  [`${TRIGGER} (^DROP BUNDLE "b")`, 'DROP is not allowed in a trigger', expect.stringContaining('no DDL')],
  [`${TRIGGER} (RAISE 'a' ^UPDATE BUNDLE "b")`, 'UPDATE BUNDLE is not allowed in a trigger', expect.any(String)],
  ['CREATE TRIGGER t ON b BEFORE INSERT ^FOR ALL', 'a FOR EACH STATEMENT trigger must be an AFTER trigger'],
  [
    'PREPARE ^`a-b` AS SELECT 1',
    "invalid prepared statement name 'a-b': it must be 1 to 64 alphanumeric characters and underscores",
  ],
  [
    'UPDATE BUNDLE "a" ADD RELATIONSHIP (^"1to1", "a", "", "b", "")',
    "invalid relationship type '1to1'. Valid types are: 0toMany, 1toMany, ManyToMany",
    'Use CREATE RELATIONSHIP for 1to1.',
  ],
])('%s', (marked, message, hint = undefined) => {
  expectError(marked, { code: 'ERR_INVALID_STATEMENT', message, hint });
});

test('an unknown type and a number out of range have codes of their own', () => {
  expectError('SELECT a::^strng', {
    code: 'ERR_NOT_FOUND',
    message: "type 'strng' not found",
    hint: 'Did you mean string?',
  });
  expectError('SELECT ^1e999', { code: 'ERR_INVALID_VALUE', message: 'the number 1e999 is out of range' });
});
