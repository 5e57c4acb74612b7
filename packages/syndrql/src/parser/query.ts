/** Queries: WITH, SELECT, VALUES and set operations. Clauses after the last operand cover the whole query. */
import type { Expression } from '../syntax/expression.ts';
import type { CommonTable, Query, QueryBody, SelectItem, SetStep, Values } from '../syntax/query.ts';
import type { Cursor } from './cursor.ts';
import { parseAssignedValue } from './expression.ts';
import { isNumber } from './literals.ts';
import { isName, parseName, parseOptionalNames } from './names.ts';
import { parseOperand } from './operand.ts';
import {
  type BlockClauses,
  parseClauses,
  parseQuantifier,
  parseSelectItem,
  type QueryClauses,
} from './query-clauses.ts';
import { parseSource } from './source.ts';

/** An operand of a set operation, with the clauses after it, whose reach depends on whether it is the last. */
interface Term {
  readonly body: QueryBody;
  readonly top?: Expression;
  readonly clauses: QueryClauses;
}

/** An operator with the operands on its sides. */
interface Link extends Omit<SetStep, 'operand'> {
  readonly left: QueryBody;
  readonly right: Term;
}

/** The planner takes no more, and a chain is grouped without a pause. */
const SET_OPERATIONS_MAX = 20_000;
const SET_OPERATORS = ['union', 'intersect', 'except'] as const;
const CONTINUATION_WORDS = ['UNION', 'INTERSECT', 'EXCEPT', 'ORDER', 'LIMIT', 'OFFSET', 'FETCH', 'FOR'];

/** Whether a query that does not open with a parenthesis begins here. */
export function atQuery(cursor: Cursor): boolean {
  return cursor.at('SELECT') || cursor.at('WITH') || (cursor.at('VALUES') && cursor.peek().key === '(');
}

/** Whether a parenthesized query that was just read is the start of a larger one. */
export function continuesQuery(cursor: Cursor): boolean {
  return CONTINUATION_WORDS.includes(cursor.token.key);
}

export function isBare(query: Query): boolean {
  const { commonTables, orderBy, limit, skip, forUpdate } = query;
  return commonTables.length === 0 && orderBy.length === 0 && limit === undefined && skip === undefined && !forUpdate;
}

export function parseParenthesizedQuery(cursor: Cursor): Query {
  cursor.open('(');
  const query = parseQuery(cursor);
  cursor.close(')');
  return query;
}

/**
 * query := [WITH commonTable, …] term ({UNION | INTERSECT | EXCEPT} [ALL | DISTINCT] term)*
 * `opening` is the first term, if the caller has already read it in its parentheses.
 */
export function parseQuery(cursor: Cursor, opening?: Query): Query {
  const outerZone = cursor.zone;
  cursor.zone = 'open';
  const offset = opening?.offset ?? cursor.offset;
  const commonTables = opening === undefined ? parseCommonTables(cursor) : [];
  const first = opening === undefined ? parseTerm(cursor) : finishTerm(cursor, opening);
  const whole = parseSetOperation(cursor, first) ?? first;
  cursor.zone = outerZone;
  const query = toQuery(cursor, whole, offset, commonTables);
  return query.body.kind === 'query' && isBare(query) ? query.body : query;
}

function toQuery(cursor: Cursor, term: Term, offset: number, commonTables: readonly CommonTable[]): Query {
  const { orderBy = [], limit, skip, forUpdate = false } = term.clauses;
  if (term.top !== undefined && limit !== undefined) {
    throw cursor.syntaxError('a query cannot have both TOP and LIMIT', limit.offset);
  }
  return { kind: 'query', offset, commonTables, body: term.body, orderBy, limit: term.top ?? limit, skip, forUpdate };
}

function toBody(query: Query): QueryBody {
  return isBare(query) ? query.body : query;
}

/** commonTable := name [( label, … )] AS ( query ) */
function parseCommonTables(cursor: Cursor): CommonTable[] {
  if (!cursor.accept('WITH')) return [];
  if (cursor.at('RECURSIVE') && isName(cursor.peek())) throw cursor.unsupported('recursive common table expressions');
  return cursor.list(() => {
    const name = parseName(cursor);
    const columns = parseOptionalNames(cursor);
    cursor.expect('AS');
    return { name, columns, query: parseParenthesizedQuery(cursor) };
  });
}

function parseSetOperation(cursor: Cursor, first: Term): Term | undefined {
  const closed = (term: Term): QueryBody => toBody(toQuery(cursor, term, term.body.offset, []));
  const links = cursor.repeat<Link>([], (earlier) => {
    const { offset } = cursor;
    const operator = cursor.acceptOneOf(SET_OPERATORS);
    if (operator === undefined) return undefined;
    if (earlier.length === SET_OPERATIONS_MAX) {
      const message = `the statement is too complex to plan: a query can have at most ${SET_OPERATIONS_MAX} set operations`;
      throw cursor.error('ERR_LIMIT_EXCEEDED', message, offset);
    }
    const all = cursor.acceptOneOf(['ALL', 'DISTINCT']) === 'ALL';
    return { offset, operator, all, left: closed(earlier.at(-1)?.right ?? first), right: parseTerm(cursor) };
  });
  const last = links.at(-1)?.right;
  if (last === undefined) return undefined;
  const steps = links.map(({ offset, operator, all }, index) => ({
    offset,
    operator,
    all,
    operand: links[index + 1]?.left ?? closed({ ...last, clauses: {} }),
  }));
  return { body: groupIntersections(links[0].left, steps), clauses: last.clauses };
}

function chain(first: QueryBody, steps: readonly SetStep[]): QueryBody {
  return steps.length === 0 ? first : { kind: 'setOperation', offset: first.offset, first, steps };
}

/** Makes one operand of each run of INTERSECTs. */
function groupIntersections(first: QueryBody, steps: readonly SetStep[]): QueryBody {
  const leadingRun: SetStep[] = [];
  const looseSteps: { readonly step: SetStep; readonly run: SetStep[] }[] = [];
  for (const step of steps) {
    if (step.operator === 'intersect') (looseSteps.at(-1)?.run ?? leadingRun).push(step);
    else looseSteps.push({ step, run: [] });
  }
  return chain(
    chain(first, leadingRun),
    looseSteps.map(({ step, run }) => ({ ...step, operand: chain(step.operand, run) })),
  );
}

/** term := select | {values | ( query )} clauses */
function parseTerm(cursor: Cursor): Term {
  const { offset } = cursor;
  if (cursor.at('(')) return finishTerm(cursor, parseParenthesizedQuery(cursor));
  if (cursor.accept('VALUES')) return finishTerm(cursor, parseValues(cursor, offset));
  cursor.expect('SELECT');
  return parseSelect(cursor, offset);
}

function finishTerm(cursor: Cursor, body: QueryBody): Term {
  const clauses: QueryClauses = {};
  parseClauses(cursor, clauses);
  return { body: body.kind === 'query' ? toBody(body) : body, clauses };
}

/** values := VALUES ( assigned, … ), … */
function parseValues(cursor: Cursor, offset: number): Values {
  const rows = cursor.repeat<Expression[]>([], (earlier) => {
    if (earlier.length > 0 && !cursor.accept(',')) return undefined;
    const rowOffset = cursor.offset;
    const row = cursor.parenthesizedList(parseAssignedValue);
    if (row.length !== (earlier[0] ?? row).length)
      throw cursor.syntaxError('the rows of VALUES must all have the same length', rowOffset);
    return row;
  });
  return { kind: 'values', offset, rows };
}

/** select := SELECT [DISTINCT | ALL] [TOP n] {DOCUMENTS | selectItem, …} [FROM source, …] clauses */
function parseSelect(cursor: Cursor, offset: number): Term {
  const distinct = parseQuantifier(cursor);
  const top = parseTop(cursor);
  const items = parseSelectList(cursor);
  const from = cursor.accept('FROM') ? cursor.list(parseSource) : [];
  if (from.length === 0 && items.some((item) => item.kind === 'star')) throw cursor.unexpected('FROM');
  const block: BlockClauses = {};
  const clauses: QueryClauses = {};
  parseClauses(cursor, clauses, block);
  const { where, relationships = [], groupBy = [], having } = block;
  const body = { kind: 'selectBlock', offset, distinct, items, from, where, relationships, groupBy, having } as const;
  return { body, top, clauses };
}

function parseTop(cursor: Cursor): Expression | undefined {
  if (!cursor.at('TOP') || !(isNumber(cursor.peek()) || cursor.peek().kind === 'parameter')) return undefined;
  cursor.take();
  return parseOperand(cursor);
}

function parseSelectList(cursor: Cursor): SelectItem[] {
  if (!cursor.at('DOCUMENTS') || cursor.peek().key !== 'FROM') return cursor.list(parseSelectItem);
  const { offset } = cursor;
  cursor.take();
  return [{ kind: 'star', offset }];
}
