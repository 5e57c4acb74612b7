/**
 * GROUP BY and aggregates. The clauses above the grouping are first bound as if they could read any field; `lift` then
 * replaces grouped expressions by the group's keys, and refuses what is left over.
 */

import { aggregateSignaturesOf } from '@syndrdb/execution';
import { countWork, type Expression, type Slot, someNode } from '@syndrdb/model';
import type { AggregateCall, Column, SortKey } from '@syndrdb/protocol';
import type * as syntax from '@syndrdb/syndrql';
import { printExpression } from '@syndrdb/syndrql';
import { ExpressionMap } from '../expression-map.ts';
import { call as callOf, column, rewrite } from '../expressions.ts';
import { invalidAt } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import { type Clause, clauseOver, type Surroundings } from './context.ts';
import { bindCondition, bindExpression, bindOperand } from './expression.ts';
import { type Attachment, argumentsOf, attached, type Logical, offeredSlots } from './logical.ts';
import { findName } from './name-reference.ts';
import { applySignature } from './overloads.ts';
import { Computation } from './relation.ts';
import type { Scope } from './scope.ts';
import { type Item, itemReferredTo } from './select-list.ts';

/** In characters and values. */
const NAMING_SIZE_MAX = 4096;

export function sortsNullsFirst({ descending, nulls }: syntax.OrderItem): boolean {
  return nulls ? nulls === 'first' : descending;
}

/** Whether a piece of syntax is short enough to name a column after. */
function isShort(node: syntax.Expression): boolean {
  let room = NAMING_SIZE_MAX;
  const fits = (part: unknown): boolean => {
    if (typeof part === 'string') room -= part.length;
    if (typeof part !== 'object' || part === null) return --room > 0;
    return (Array.isArray(part) ? part : Object.values(part)).every(fits);
  };
  return fits(node);
}

/** An expression that is the same for calls that are. */
function identityOf(call: Omit<AggregateCall, 'slot'>): Expression {
  const { name, distinct, args, order, type } = call;
  return callOf(JSON.stringify([name, distinct, args.length, order]), argumentsOf({ ...call, slot: 0 }), type);
}

export class Grouping {
  readonly keys: Column[] = [];
  readonly #calls: AggregateCall[] = [];
  readonly #callsByIdentity = new ExpressionMap<AggregateCall>();
  readonly #keySlots = new ExpressionMap<Slot>();
  readonly #input: Logical;
  /** For what is evaluated beneath the grouping: its keys, and the arguments of aggregates. */
  readonly #clause: Clause;
  readonly #computation: Computation;
  #inputSlots?: ReadonlySet<Slot>;

  constructor(input: Logical, scope: Scope, around: Surroundings) {
    this.#input = input;
    this.#clause = clauseOver('the argument of an aggregate', around, scope);
    this.#computation = new Computation(around.unit);
  }

  get hasCalls(): boolean {
    return this.#calls.length > 0;
  }

  bindAggregate(node: syntax.Aggregate): Expression {
    countWork(WORK.bindQuery);
    const clause = this.#clause;
    const label = node.name.toUpperCase();
    const operands = node.args.map((arg) => bindOperand(arg, clause));
    const { args, type } = applySignature(`aggregate ${label}`, aggregateSignaturesOf(node.name) ?? [], operands, node);
    const order = node.orderBy.map((item): SortKey => {
      const expression = bindExpression(item.expression, clause);
      const slot = this.#computation.slotOf(expression, `${label} order`);
      return { slot, type: expression.type, descending: item.descending, nullsFirst: sortsNullsFirst(item) };
    });
    const filter = node.filter && bindCondition(node.filter, clause, 'FILTER');
    const wanted = { name: node.name, args, type, distinct: node.distinct, filter, order };
    const identity = identityOf(wanted);
    let call = this.#callsByIdentity.get(identity);
    if (!call) {
      const { unit } = clause.around;
      const subject = node.args.map((arg) => (isShort(arg) ? printExpression(arg) : '…')).join(', ') || '*';
      call = { ...wanted, slot: unit.newSlot(`${label}(${node.distinct ? 'DISTINCT ' : ''}${subject})`) };
      this.#calls.push(call);
      this.#callsByIdentity.add(identity, call);
    }
    return column(call.slot, type);
  }

  /** A name is a field if there is one, and else an item of the select list, whose subqueries are `itemSubqueries`. */
  bindKey(node: syntax.Expression, items: readonly Item[], itemSubqueries: Attachment[]): void {
    const clause = { ...this.#clause, name: 'GROUP BY' };
    const isField = node.kind === 'name' && findName(node.parts, clause) !== undefined;
    const expression =
      (isField ? undefined : itemReferredTo(node, items, clause.name))?.expression ?? bindExpression(node, clause);
    const reads = ({ slot }: { slot: Slot }): boolean =>
      someNode(expression, (part) => part.kind === 'column' && part.slot === slot);
    if (this.#calls.some(reads)) throw invalidAt(node, 'an aggregate is not allowed in GROUP BY');
    for (const attachment of itemSubqueries.filter(reads)) {
      clause.subqueries.push(...itemSubqueries.splice(itemSubqueries.indexOf(attachment), 1));
    }
    this.#keyFor(expression);
  }

  /** `expression` in terms of the groups. Call it only once every clause is bound. */
  lift(expression: Expression, at: syntax.Located): Expression {
    this.#inputSlots ??= offeredSlots(attached(this.#input, this.#clause.subqueries));
    return rewrite(expression, (node) => {
      const key = this.#keySlots.get(node);
      if (key !== undefined) return column(key, node.type);
      if (node.kind !== 'column' || !this.#inputSlots?.has(node.slot)) return undefined;
      if (this.#isDeterminedByKeys(node.slot)) return column(this.#keyFor(node), node.type);
      const { origins, slotNames } = this.#clause.around.unit;
      const name = origins.get(node.slot)?.field.name ?? slotNames[node.slot];
      throw invalidAt(at, `field '${name}' must appear in GROUP BY or be used in an aggregate`);
    });
  }

  liftAttachment(attachment: Attachment, at: syntax.Located): Attachment {
    const { test, correlation } = attachment;
    return {
      ...attachment,
      test: test.kind === 'any' ? { ...test, operand: this.lift(test.operand, at) } : test,
      correlation: correlation.map(({ parameter, expression }) => ({
        parameter,
        expression: this.lift(expression, at),
      })),
    };
  }

  node(): Logical {
    const input = this.#computation.applyTo(attached(this.#input, this.#clause.subqueries));
    return { kind: 'aggregate', input, keys: this.keys, calls: this.#calls };
  }

  #keyFor(expression: Expression): Slot {
    const known = this.#keySlots.get(expression);
    if (known !== undefined) return known;
    const slot = expression.kind === 'column' ? expression.slot : this.#clause.around.unit.newSlot('(group key)');
    this.keys.push({ slot, expression });
    this.#keySlots.add(expression, slot);
    return slot;
  }

  /** Grouping by a bundle's DocumentID, or by a required unique field, fixes its other fields too. */
  #isDeterminedByKeys(slot: Slot): boolean {
    const { origins } = this.#clause.around.unit;
    countWork(this.keys.length);
    return this.keys.some((key) => {
      const origin = origins.get(key.slot);
      return origin?.field.unique && origin.field.required && origin.node === origins.get(slot)?.node;
    });
  }
}
