/** The select list, and the clauses after FROM, which may come in any order but only once each. */
import type { Expression, Name } from '../syntax/expression.ts';
import type { OrderItem, SelectItem } from '../syntax/query.ts';
import type { Cursor } from './cursor.ts';
import { parseExpression, parseFieldExpression } from './expression.ts';
import { isName, parseAlias, parseName } from './names.ts';

/** The clauses that cover a whole query. A key is present once its clause was seen, even as `LIMIT ALL`. */
export interface QueryClauses {
  orderBy?: readonly OrderItem[];
  limit?: Expression;
  skip?: Expression;
  forUpdate?: boolean;
}

/** The clauses that belong to one SELECT. */
export interface BlockClauses {
  where?: Expression;
  relationships?: readonly Name[];
  groupBy?: readonly Expression[];
  having?: Expression;
}

/** What can follow a field that is called `all`, and cannot begin an expression. */
const FIELD_FOLLOWERS = [',', ')', '.', ';', 'AS', 'FROM'];

/** [DISTINCT | ALL]; returns whether it was DISTINCT */
export function parseQuantifier(cursor: Cursor): boolean {
  if (cursor.at('ALL') && !FIELD_FOLLOWERS.includes(cursor.peek().key)) {
    cursor.take();
    return false;
  }
  return cursor.accept('DISTINCT');
}

/** selectItem := * | name . * | expression alias */
export function parseSelectItem(cursor: Cursor): SelectItem {
  const { offset } = cursor;
  if (cursor.accept('*')) return { kind: 'star', offset };
  if (isName(cursor.token) && cursor.peek().key === '.' && cursor.peek(2).key === '*') {
    const qualifier = parseName(cursor);
    cursor.acceptPhrase('.', '*');
    return { kind: 'star', offset, qualifier };
  }
  return { kind: 'expression', offset, expression: parseFieldExpression(cursor), alias: parseAlias(cursor) };
}

/** [ORDER BY (expression [ASC | DESC] [NULLS {FIRST | LAST}]), …] */
export function parseOptionalOrderBy(cursor: Cursor): OrderItem[] | undefined {
  if (!cursor.acceptPhrase('ORDER', 'BY')) return undefined;
  return cursor.list(() => ({
    expression: parseFieldExpression(cursor),
    descending: parseDescending(cursor),
    nulls: cursor.accept('NULLS') ? cursor.expectOneOf(['first', 'last']) : undefined,
  }));
}

/** [ASC | DESC] */
export function parseDescending(cursor: Cursor): boolean {
  return cursor.acceptOneOf(['ASC', 'DESC']) === 'DESC';
}

/** Fills in the clauses that come next. Those of a block are taken only if there is one. */
export function parseClauses(cursor: Cursor, clauses: QueryClauses, block?: BlockClauses): void {
  for (;;) {
    const { offset } = cursor;
    const { key } = cursor.token;
    const add = <Target extends object>(target: Target, clause: Target | undefined): boolean => {
      if (clause === undefined) return false;
      if (Object.keys(clause).some((name) => name in target)) {
        throw cursor.syntaxError(`${key} repeats a clause that the query already has`, offset);
      }
      Object.assign(target, clause);
      return true;
    };
    if (!(block !== undefined && add(block, parseBlockClause(cursor))) && !add(clauses, parseQueryClause(cursor)))
      break;
  }
  if (cursor.at('WINDOW')) throw cursor.unsupported('window functions');
}

function parseBlockClause(cursor: Cursor): BlockClauses | undefined {
  if (cursor.accept('WHERE')) return { where: parseExpression(cursor) };
  if (cursor.acceptPhrase('GROUP', 'BY')) return { groupBy: cursor.list(parseFieldExpression) };
  if (cursor.accept('HAVING')) return { having: parseExpression(cursor) };
  if (cursor.acceptPhrase('WITH', 'RELATIONSHIP')) return { relationships: cursor.list(parseName) };
  return undefined;
}

function parseQueryClause(cursor: Cursor): QueryClauses | undefined {
  const orderBy = parseOptionalOrderBy(cursor);
  if (orderBy !== undefined) return { orderBy };
  if (cursor.accept('LIMIT')) return { limit: cursor.accept('ALL') ? undefined : parseExpression(cursor) };
  if (cursor.accept('OFFSET')) {
    const skip = parseExpression(cursor);
    cursor.acceptOneOf(['ROW', 'ROWS']);
    return { skip };
  }
  if (cursor.accept('FETCH')) return { limit: parseFetchCount(cursor) };
  return cursor.acceptPhrase('FOR', 'UPDATE') ? { forUpdate: true } : undefined;
}

/** {FIRST | NEXT} [expression] {ROW | ROWS} ONLY */
function parseFetchCount(cursor: Cursor): Expression {
  cursor.expectOneOf(['FIRST', 'NEXT']);
  const count: Expression =
    cursor.at('ROW') || cursor.at('ROWS')
      ? { kind: 'literal', offset: cursor.offset, type: 'int', value: 1, doubleQuoted: false }
      : parseExpression(cursor);
  cursor.expectOneOf(['ROW', 'ROWS']);
  cursor.expect('ONLY');
  return count;
}
