/** Queries as text, on one line, with their clauses in SQL's order. */
import { unreachable } from '@syndrdb/model';
import type { Expression, Name } from '../syntax/expression.ts';
import type { CommonTable, JoinStep, Query, QueryBody, SelectBlock, SelectItem, Source } from '../syntax/query.ts';
import { printExpression, printField, printIn, printOrderBy, printValue } from './expression.ts';
import { commaList, listClause, phrase, printName, printNames } from './text.ts';

export function printQuery({ commonTables, body, orderBy, limit, skip, forUpdate }: Query): string {
  return phrase(
    listClause('WITH', commonTables, printCommonTable),
    printBody(body),
    printOrderBy('open', orderBy),
    printClause('LIMIT', limit),
    printClause('OFFSET', skip),
    forUpdate && 'FOR UPDATE',
  );
}

/** Nothing when there is no expression. */
export function printClause(keyword: string, expression: Expression | undefined): string {
  return expression === undefined ? '' : `${keyword} ${printExpression(expression)}`;
}

export function printAlias(alias: Name | undefined): string {
  return alias === undefined ? '' : `AS ${printName(alias)}`;
}

export function printSelectItem(item: SelectItem): string {
  if (item.kind === 'star') return item.qualifier === undefined ? '*' : `${printName(item.qualifier)}.*`;
  return phrase(printField('open', item.expression), printAlias(item.alias));
}

function printCommonTable({ name, columns, query }: CommonTable): string {
  return phrase(printName(name), columns && printNames(columns), `AS (${printQuery(query)})`);
}

function printBody(body: QueryBody): string {
  switch (body.kind) {
    case 'selectBlock':
      return printBlock(body);
    case 'values':
      return `VALUES ${commaList(body.rows, (row) => `(${commaList(row, printValue)})`)}`;
    case 'query':
      return `(${printQuery(body)})`;
    case 'setOperation': {
      const steps = body.steps.map(({ operator, all, operand }) =>
        phrase(operator.toUpperCase(), all && 'ALL', printSetOperand(operand)),
      );
      return `${printSetOperand(body.first)} ${steps.join(' ')}`;
    }
    default:
      return unreachable(body);
  }
}

function printSetOperand(body: QueryBody): string {
  return body.kind === 'setOperation' ? `(${printBody(body)})` : printBody(body);
}

function printBlock(block: SelectBlock): string {
  return phrase(
    'SELECT',
    block.distinct && 'DISTINCT',
    commaList(block.items, printSelectItem),
    listClause('FROM', block.from, printSource),
    printClause('WHERE', block.where),
    listClause('WITH RELATIONSHIP', block.relationships, printName),
    listClause('GROUP BY', block.groupBy, (expression) => printField('open', expression)),
    printClause('HAVING', block.having),
  );
}

function printSource(source: Source): string {
  switch (source.kind) {
    case 'named':
      return phrase(printName(source.name), printAlias(source.alias), source.columns && printNames(source.columns));
    case 'derived':
      return phrase(
        `(${printQuery(source.query)})`,
        printAlias(source.alias),
        source.columns && printNames(source.columns),
      );
    case 'joined':
      return `${printJoinOperand(source.first)} ${source.steps.map(printJoin).join(' ')}`;
    default:
      return unreachable(source);
  }
}

function printJoinOperand(source: Source): string {
  return source.kind === 'joined' ? `(${printSource(source)})` : printSource(source);
}

function printJoin({ type, source, condition }: JoinStep): string {
  return phrase(
    condition?.kind === 'natural' && 'NATURAL',
    type !== 'inner' && type.toUpperCase(),
    'JOIN',
    printJoinOperand(source),
    condition?.kind === 'on' && `ON ${printIn('on', condition.expression)}`,
    condition?.kind === 'using' && `USING ${printNames(condition.fields)}`,
  );
}
