/** Cuts a script into statements by its tokens alone, so that a shell can send them one by one, valid or not. */
import { graphqlPieces, isAtGraphql } from './graphql-request.ts';
import { Lexer } from './lexer.ts';

export interface ScriptStatement {
  /** From its first token to its last, without the semicolon. */
  readonly text: string;
  readonly offset: number;
}

export interface Script {
  /** Includes a last statement that has no semicolon yet. */
  readonly statements: readonly ScriptStatement[];
  /** Whether nothing is pending: every statement has its semicolon, and no quote or comment is open. */
  readonly complete: boolean;
}

/** Only a trigger's parentheses and a migration can hold a semicolon; any other unclosed one does not swallow what follows. */
export function splitScript(text: string): Script {
  const statements: ScriptStatement[] = [];
  const lexer = new Lexer(text);
  for (lexer.scan(0); lexer.kind !== 'end'; lexer.scan(lexer.end)) {
    if (lexer.key === ';') continue;
    const offset = lexer.start;
    const end = isAtGraphql(lexer, text) ? skipGraphql(lexer, text) : skipStatement(lexer);
    statements.push({ text: text.slice(offset, end), offset });
    if (lexer.key !== ';') return { statements, complete: false };
  }
  return { statements, complete: true };
}

/** Leaves the lexer on the semicolon or at the end, and returns where the token before that ends. */
function skipStatement(lexer: Lexer): number {
  const firstKey = lexer.key;
  let isTrigger = false;
  let isMigration = false;
  let previousKey = '';
  let depth = 0;
  let end = lexer.start;
  const isInBody = (): boolean => (isTrigger && depth > 0) || (isMigration && previousKey !== 'COMMIT');
  for (let count = 0; lexer.kind !== 'end' && (lexer.key !== ';' || isInBody()); count++) {
    if (count === 1) isTrigger = firstKey === 'CREATE' && lexer.key === 'TRIGGER';
    if (count === 1) isMigration = firstKey === 'START' && lexer.key === 'MIGRATION';
    previousKey = lexer.key;
    if (lexer.key === '(') depth++;
    if (lexer.key === ')') depth--;
    end = lexer.end;
    lexer.scan(end);
  }
  return end;
}

/** The same for a GraphQL request. */
function skipGraphql(lexer: Lexer, text: string): number {
  const pieces = graphqlPieces(text, lexer.start);
  const semicolon = pieces.at(-1)?.text === ';' ? pieces.pop() : undefined;
  lexer.scan(semicolon?.start ?? text.length);
  return pieces[pieces.length - 1].end;
}
