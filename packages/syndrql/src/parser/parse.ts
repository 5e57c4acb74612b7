/** The ways in: text to tree. Each throws a located `DatabaseError` unless the whole text is well-formed. */
import type { Expression } from '../syntax/expression.ts';
import type { Query } from '../syntax/query.ts';
import type { Statement, StatementContent } from '../syntax/statement.ts';
import { ACCESS_PARSERS } from './access.ts';
import { BACKUP_PARSERS } from './backup.ts';
import { Cursor, type ParseOptions } from './cursor.ts';
import { parseExpression as parseExpressionAt } from './expression.ts';
import { MIGRATION_PARSERS } from './migration.ts';
import { OPERATING_PARSERS } from './operating.ts';
import { parseQuery as parseQueryAt } from './query.ts';
import { SCHEMA_PARSERS } from './schema.ts';
import { SESSION_PARSERS } from './session.ts';
import { StatementTable } from './statement-table.ts';
import { WRITE_PARSERS } from './write.ts';

const STATEMENTS = new StatementTable<StatementContent>('a statement', {
  ...WRITE_PARSERS,
  ...SCHEMA_PARSERS,
  ...SESSION_PARSERS,
  ...ACCESS_PARSERS,
  ...MIGRATION_PARSERS,
  ...BACKUP_PARSERS,
  ...OPERATING_PARSERS,
});

const STATEMENT_WORDS = STATEMENTS.openingWords;

/** For stored text, which must parse whatever the setting has become since. The fixed bound on depth still holds. */
const NO_NESTING_LIMIT: ParseOptions = { maxNestingDepth: Number.POSITIVE_INFINITY };

function parseAll<Tree>(text: string, options: ParseOptions, parse: (cursor: Cursor) => Tree): Tree {
  const cursor = new Cursor(text, { ...options, statementWords: STATEMENT_WORDS });
  const tree = parse(cursor);
  if (!cursor.atEnd()) throw cursor.unexpected('end of input');
  return tree;
}

/** command := [statement] (; [statement])* */
export function parseCommand(text: string, options: ParseOptions = NO_NESTING_LIMIT): readonly Statement[] {
  return parseAll(text, options, (cursor) => {
    const statements: Statement[] = [];
    while (!cursor.atEnd()) {
      if (cursor.accept(';')) continue;
      statements.push(STATEMENTS.parse(cursor));
      if (!cursor.atEnd() && !cursor.at(';')) throw cursor.unexpected('the end of the statement');
    }
    return statements;
  });
}

export function parseQuery(text: string, options: ParseOptions = NO_NESTING_LIMIT): Query {
  return parseAll(text, options, parseQueryAt);
}

/** Reads the text as a WHERE clause would. */
export function parseExpression(text: string, options: ParseOptions = NO_NESTING_LIMIT): Expression {
  return parseAll(text, options, parseExpressionAt);
}
