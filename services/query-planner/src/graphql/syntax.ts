/** Syntax trees for the planner. A value is never part of one: it becomes an argument, as a driver's parameter does. */

import { type BundleRecord, countWork, type Field, type Value } from '@syndrdb/model';
import { DatabaseError, hasCode } from '@syndrdb/protocol';
import type { ComparisonOperator, Expression, Name, Query, SelectItem } from '@syndrdb/syndrql';
import { type Argument, readArgument } from '../binder/arguments.ts';
import { WORK } from '../planning-limit.ts';
import { CompactJson, writeJson } from './scalars.ts';

/** These trees have no text to point into. */
export const NOWHERE = { offset: 0 };

export interface SortField {
  readonly field: Field;
  readonly descending: boolean;
}

export interface Selection {
  readonly where?: Expression;
  readonly order?: readonly SortField[];
  readonly limit?: number;
  readonly skip?: number;
}

/** The arguments of the statements that one resolver builds. */
export class Placeholders {
  readonly args: Argument[] = [];

  /** For a value from the request. */
  input(value: unknown): Expression {
    countWork(WORK.bindNode);
    if (value instanceof CompactJson) return this.#add({ value: value.text, type: 'json', form: 'json' });
    try {
      return this.#add(readArgument(writeJson(value), this.args.length, 'json'));
    } catch (error) {
      if (!hasCode(error, 'ERR_INVALID_PARAMETER')) throw error;
      throw new DatabaseError(
        'ERR_INVALID_PARAMETER',
        'a value has text that is not valid Unicode, or a number that is too large',
      );
    }
  }

  /** For a value from the database. */
  stored(value: Value, { type }: Field): Expression {
    return this.#add({ value, type: value === null ? undefined : type, form: 'value' });
  }

  #add(argument: Argument): Expression {
    return { kind: 'parameter', index: this.args.push(argument) - 1, ...NOWHERE };
  }
}

export function nameOf(text: string): Name {
  return { text, ...NOWHERE };
}

export function fieldOf({ name }: Field): Expression {
  return { kind: 'name', parts: [nameOf(name)], doubleQuoted: false, ...NOWHERE };
}

export function compared(field: Field, operator: ComparisonOperator, right: Expression): Expression {
  return { kind: 'comparison', operator, left: fieldOf(field), right, ...NOWHERE };
}

export function among(field: Field, items: readonly Expression[], negated = false): Expression {
  return { kind: 'inList', operand: fieldOf(field), items, negated, ignoreCase: false, ...NOWHERE };
}

export function isNull(field: Field, negated = false): Expression {
  return { kind: 'is', operand: fieldOf(field), value: null, negated, ...NOWHERE };
}

/** Of no conditions, AND is true and OR false. */
export function joined(operator: 'and' | 'or', conditions: readonly (Expression | undefined)[]): Expression {
  const operands = conditions.filter((condition) => condition !== undefined);
  if (operands.length > 1) return { kind: 'logical', operator, operands, ...NOWHERE };
  return operands[0] ?? { kind: 'literal', type: 'bool', value: operator === 'and', doubleQuoted: false, ...NOWHERE };
}

export function itemOf(expression: Expression): SelectItem {
  return { kind: 'expression', expression, ...NOWHERE };
}

export function queryOf(bundle: BundleRecord, values: readonly Expression[], selection: Selection): Query {
  const { where, order = [], limit, skip } = selection;
  const count = (value: number | undefined): Expression | undefined =>
    value === undefined ? undefined : { kind: 'literal', type: 'int', value, doubleQuoted: false, ...NOWHERE };
  return {
    kind: 'query',
    commonTables: [],
    body: {
      kind: 'selectBlock',
      distinct: false,
      items: values.map(itemOf),
      from: [{ kind: 'named', name: nameOf(bundle.name), ...NOWHERE }],
      where,
      relationships: [],
      groupBy: [],
      ...NOWHERE,
    },
    orderBy: order.map(({ field, descending }) => ({ expression: fieldOf(field), descending })),
    limit: count(limit),
    skip: count(skip),
    forUpdate: false,
    ...NOWHERE,
  };
}
