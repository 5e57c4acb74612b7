/** The ways in: text to tree. Each throws a located `DatabaseError` unless the whole text is well-formed. */

import { inSteps, resumable, type Steps } from '@syndrdb/model';
import type { Expression } from '../syntax/expression.ts';
import type { Query } from '../syntax/query.ts';
import type { Statement, StatementContent } from '../syntax/statement.ts';
import { ACCESS_PARSERS } from './access.ts';
import { BACKUP_PARSERS } from './backup.ts';
import { Cursor, type ParseOptions } from './cursor.ts';
import { parseExpression as parseExpressionAt } from './expression.ts';
import { MIGRATION_PARSERS } from './migration.ts';
import { OPERATING_PARSERS } from './operating.ts';
import { Progress } from './progress.ts';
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

/** Shorter text is parsed in one go, in a fraction of a millisecond. */
const PAUSING_LENGTH_MIN = 2048;

/** `rule` names `parse`. A long text pauses where the caller can, and then gives the same tree if the caller runs again. */
function parseAll<Tree>(
  text: string,
  { maxNestingDepth }: ParseOptions,
  rule: string,
  parse: (cursor: Cursor) => Tree,
): Tree {
  const run = (progress?: Progress): Tree => {
    progress?.rewind();
    const cursor = new Cursor(text, { maxNestingDepth, statementWords: STATEMENT_WORDS, progress });
    const tree = parse(cursor);
    if (!cursor.atEnd()) throw cursor.unexpected('end of input');
    return tree;
  };
  if (text.length < PAUSING_LENGTH_MIN) return run();
  return inSteps(text, rule, function* (): Steps<Tree> {
    const progress = new Progress();
    // With one step only, the tree would not be remembered.
    yield;
    return yield* resumable(() => run(progress));
  });
}

function parseStatements(cursor: Cursor): Statement[] {
  return cursor.repeat<Statement>([], () => {
    cursor.skipSemicolons();
    if (cursor.atEnd()) return undefined;
    const statement = STATEMENTS.parse(cursor);
    if (!cursor.atEnd() && !cursor.at(';')) throw cursor.unexpected('the end of the statement');
    return statement;
  });
}

/** command := [statement] (; [statement])* */
export function parseCommand(text: string, options: ParseOptions = NO_NESTING_LIMIT): readonly Statement[] {
  return parseAll(text, options, 'command', parseStatements);
}

export function parseQuery(text: string, options: ParseOptions = NO_NESTING_LIMIT): Query {
  return parseAll(text, options, 'query', parseQueryAt);
}

/** Reads the text as a WHERE clause would. */
export function parseExpression(text: string, options: ParseOptions = NO_NESTING_LIMIT): Expression {
  return parseAll(text, options, 'expression', parseExpressionAt);
}
