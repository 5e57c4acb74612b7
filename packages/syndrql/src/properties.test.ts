import { DatabaseError } from '@syndrdb/protocol';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCommand, printStatement, splitScript } from './index.ts';
import { OPTIONS, SPELLINGS, shapeOf } from './syntax.fixture.ts';

const RUN = { seed: 20_240_115, numRuns: 2000 };

const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(...'\'"`\\%un\n'), fc.string({ unit: 'binary', maxLength: 1 })),
});

const words = 'a b n f date day top all any both interval default documents values exists cast end order conflict';

/** Rules are templates in which `<rule>` stands for any text of that rule. The first of each ends the recursion. */
const GRAMMAR = {
  name: [...words.split(' ').map((word) => `\`${word}\``), 'a', 'date', 'n', 'größe', '"a"', '"b c"'],
  leaf: [
    '<name>',
    '"a"',
    '<string>',
    '<number>',
    '<name>.<name>',
    '?',
    '$2',
    'NULL',
    'TRUE',
    'INTERVAL 3 DAY',
    'CURRENT_DATE',
  ],
  operator: [
    '+',
    '-',
    '*',
    '/',
    '%',
    '||',
    'AND',
    'OR',
    'LIKE',
    'NOT ILIKE',
    'CONTAINS',
    'IS DISTINCT FROM',
    'AT TIME ZONE',
  ],
  expr: [
    '<leaf>',
    '<leaf>',
    '<expr> <operator> <expr>',
    '(<expr>) <operator> (<expr>)',
    '((<expr>) <= <leaf>)',
    '(<leaf> == (<expr>))',
    '(<expr>)',
    '- <expr>',
    '+ (<expr>)',
    '(NOT <expr>)',
    '<expr> IS NOT TRUE',
    '(<expr>) BETWEEN <leaf> AND <expr>',
    '<expr> IN N(<expr>, <leaf>)',
    '<expr> NOT IN (<query>)',
    '(<leaf> > ALL (<query>))',
    '<leaf> LIKE <leaf> ESCAPE <expr>',
    '(<query>)',
    'EXISTS (<query>)',
    'CAST(<expr> AS date)',
    '(<expr>).<name>',
    '<expr>[<expr>]',
    '[<expr>, {<string>: <expr>}]',
    'CASE <expr> WHEN <expr> THEN <leaf> END',
    'CASE WHEN <expr> THEN <leaf> ELSE <expr> END',
    'F:ANY(<expr>)',
    'TRIM(<expr>)',
    'DATE_TRUNC(<expr>, <leaf>)',
    'MAX(<expr>, <leaf> ORDER BY <expr>) FILTER (WHERE <leaf>)',
  ],
  source: [
    '<name>',
    '<name> AS <name>',
    '(<query>) t',
    '<source>, <source>',
    '(<name> JOIN <name> ON <expr>) LEFT JOIN <source>',
  ],
  query: [
    'SELECT <leaf>',
    'SELECT <expr>, * FROM <source> WHERE <expr>',
    'SELECT DISTINCT TOP 2 <expr> AS <name> GROUP BY <expr> HAVING <leaf>',
    '(<query>) ORDER BY <expr> DESC OFFSET <leaf>',
    '(<query>) UNION (<query>) INTERSECT ALL (<query>)',
    'SELECT 1 LIMIT <leaf> EXCEPT (<query>)',
    'WITH <name> AS (<query>) (<query>)',
    'VALUES (<expr>), (<leaf>)',
  ],
  statement: [
    '<query>',
    'SELECT <expr>',
    'INSERT INTO <name> (<name>) <query> RETURNING <expr>',
    'UPDATE <name> SET <name> = <expr> WHERE <expr>',
    'ADD DOCUMENT TO <name> WITH ({<name> = <expr>})',
    'CREATE INDEX ON <name> (<expr>) WHERE <expr>',
    'CREATE TRIGGER t ON b BEFORE UPDATE FOR EACH DOCUMENT WHEN <expr> EXECUTE (SET NEW <name> = <expr>; <query>)',
  ],
};

const generated = fc.letrec((tie) => {
  const fill = (template) =>
    fc
      .tuple(...template.split(/<([a-z]+)>/).map((part, index) => (index % 2 === 1 ? tie(part) : fc.constant(part))))
      .map((parts) => parts.join(''));
  const rules = Object.entries(GRAMMAR).map(([rule, templates]) => {
    const depth = ['expr', 'source', 'query'].includes(rule) ? { maxDepth: 4, depthIdentifier: 'tree' } : {};
    return [rule, fc.oneof({ ...depth, depthSize: 'max' }, ...templates.map(fill))];
  });
  return {
    ...Object.fromEntries(rules),
    string: anyText.map((text) => `'${text.replace(/['\\]/g, '\\$&')}'`),
    number: fc
      .oneof(fc.bigInt(-(2n ** 65n), 2n ** 65n), fc.nat(9), fc.double({ noNaN: true, noDefaultInfinity: true }))
      .map(String),
  };
});

const samples = SPELLINGS.flat().map((text) => text.match(/"[^"]*"|\w+|\S/g));
const anyToken = fc.oneof(fc.constantFrom(...new Set(samples.flat()), ...words.split(' ')), anyText);

/** Valid statements with a few tokens put in, taken out or replaced. */
const damaged = fc
  .tuple(
    fc.constantFrom(...samples),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(anyToken, { maxLength: 2 })), { maxLength: 2 }),
  )
  .map(([tokens, edits]) =>
    edits.reduce((all, [place, count, added]) => all.toSpliced(place % all.length, count, ...added), tokens).join(' '),
  );

function expectRoundTrip(statements) {
  for (const statement of statements) {
    const printed = printStatement(statement);
    expect(shapeOf(parseCommand(printed)), printed).toEqual([shapeOf(statement)]);
  }
}

test('printing and parsing again gives the same tree', () => {
  fc.assert(
    fc.property(generated.statement, (text) => expectRoundTrip(parseCommand(text, OPTIONS))),
    RUN,
  );
});

test('any text gives a tree or a located error', () => {
  const anyUnits = fc.array(fc.nat(0xffff)).map((units) => String.fromCharCode(...units));
  const anyCommand = fc.oneof({ arbitrary: damaged, weight: 8 }, anyText, anyUnits);
  fc.assert(
    fc.property(anyCommand, (text) => {
      let statements;
      try {
        statements = parseCommand(text, OPTIONS);
      } catch (error) {
        expect(error).toBeInstanceOf(DatabaseError);
        const line = text.split('\n')[error.position.line - 1];
        expect(error.position.column).toBeLessThanOrEqual([...line].length + 1);
        return;
      }
      expectRoundTrip(statements);
      expect(splitScript(text).statements).toEqual(
        statements.map(({ offset, end }) => ({ offset, text: text.slice(offset, end) })),
      );
    }),
    RUN,
  );
});
