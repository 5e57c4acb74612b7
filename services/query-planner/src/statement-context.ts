/** Everything that a statement runs with, once it has a transaction. */
import type { Catalog, Schema, Trigger } from '@syndrdb/model';
import { type Cancellation, DatabaseError, type NodeProfile, type Plan } from '@syndrdb/protocol';
import type { Argument } from './binder/arguments.ts';
import type { Surroundings } from './binder/context.ts';
import { Names } from './binder/names.ts';
import type { Inputs, Unit } from './binder/unit.ts';
import { notFound } from './located-error.ts';
import type { PlannerServices } from './planner-services.ts';
import type { Supplied } from './reading/reader.ts';
import type { Transaction } from './transaction/transaction.ts';

/** The trigger whose body is running. */
export interface Firing {
  readonly trigger: Trigger;
  /** 1 for a trigger fired by a client's statement. */
  readonly depth: number;
  readonly supplied?: Supplied;
  readonly surroundings: (unit: Unit, schema: Schema) => Surroundings;
}

export interface StatementContext {
  readonly services: PlannerServices;
  readonly transaction: Transaction;
  readonly cancellation: Cancellation;
  readonly user: string;
  readonly database: string;
  readonly args: readonly Argument[];
  readonly rows?: Inputs['rows'];
  readonly firing?: Firing;
  /** Counts the runs of a prepared statement. */
  readonly planCounts?: { generic: number; custom: number };
  /** Set by EXPLAIN ANALYZE. */
  readonly profiles?: Map<Plan, NodeProfile>;
}

export function schemaNamed(catalog: Catalog, name: string): Schema {
  const schema = catalog.schemaNamed(name);
  if (schema) return schema;
  const names = [...catalog.schemas.values()].map(({ database }) => database.name);
  const { code, message, hint } = notFound('database', { text: name, offset: 0 }, names);
  throw new DatabaseError(code, message, { hint });
}

/** The session's database, as the transaction now sees it. */
export function schemaOf({ transaction, database }: StatementContext): Schema {
  return schemaNamed(transaction.catalog, database);
}

export function surroundingsOf(context: StatementContext, unit: Unit): Surroundings {
  const schema = schemaOf(context);
  return context.firing?.surroundings(unit, schema) ?? { unit, names: new Names(schema) };
}
