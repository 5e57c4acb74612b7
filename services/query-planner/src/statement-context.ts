/** Everything that a statement runs with, once it has a transaction. */
import type { BundleRecord, Field, Schema, Trigger } from '@syndrdb/model';
import { type Cancellation, DatabaseError, type NodeProfile, type Plan } from '@syndrdb/protocol';
import type { Name } from '@syndrdb/syndrql';
import type { Rights } from './access/rights.ts';
import type { Argument } from './binder/arguments.ts';
import type { Surroundings } from './binder/context.ts';
import { Names } from './binder/names.ts';
import type { Inputs, Unit } from './binder/unit.ts';
import { notFound, withoutPlace } from './located-error.ts';
import type { PlannerServices } from './planner-services.ts';
import type { Supplied } from './reading/reader.ts';
import type { Transaction } from './transaction/transaction.ts';
import type { Change } from './writing/bundle-writer.ts';

/** Hears of what a statement does to documents, its triggers included. */
export interface Observer {
  noteChange(bundle: BundleRecord, change: Change): void;
  /** A change of type altered a value in a way that changing the type back would not reverse. */
  noteInexactConversion(bundle: BundleRecord, field: Field): void;
}

/** The trigger whose body is running. */
export interface Firing {
  readonly trigger: Trigger;
  /** 1 for a trigger fired by a client's statement. */
  readonly depth: number;
  /** Those of the client whose statement began the cascade, and who is shown its errors. */
  readonly clientRights: Rights;
  readonly supplied?: Supplied;
  readonly surroundings: (unit: Unit, names: Names) => Surroundings;
}

export interface StatementContext {
  readonly services: PlannerServices;
  readonly transaction: Transaction;
  readonly cancellation: Cancellation;
  readonly user: string;
  readonly rights: Rights;
  readonly database: string;
  readonly args: readonly Argument[];
  readonly rows?: Inputs['rows'];
  readonly firing?: Firing;
  /** Counts the runs of a prepared statement. */
  readonly planCounts?: { generic: number; custom: number };
  /** Set by EXPLAIN ANALYZE. */
  readonly profiles?: Map<Plan, NodeProfile>;
  readonly observer?: Observer;
}

export function clientRightsIn({ firing, rights }: StatementContext): Rights {
  return firing?.clientRights ?? rights;
}

export function visibleDatabases({ transaction, rights }: Pick<StatementContext, 'transaction' | 'rights'>): Schema[] {
  const schemas = transaction.catalog.publishedSchemas.filter(({ database }) =>
    rights.seesIn(transaction.catalog, { databaseId: database.id }),
  );
  return schemas.sort((left, right) => left.database.id - right.database.id);
}

/** A plain string is a name from outside the command, such as the session's database, so its error has no place. */
export function schemaNamed(context: Pick<StatementContext, 'transaction' | 'rights'>, name: Name | string): Schema {
  const schema = context.transaction.catalog.schemaNamed(typeof name === 'string' ? name : name.text);
  if (schema) return schema;
  const names = visibleDatabases(context).map(({ database }) => database.name);
  if (typeof name !== 'string') throw notFound('database', name, names);
  throw withoutPlace(notFound('database', { text: name, offset: 0 }, names));
}

/** The session's database, as the transaction now sees it. */
export function schemaOf(context: StatementContext): Schema {
  return schemaNamed(context, context.database);
}

export function refuseIfLocked({ database: { name, lock } }: Schema): void {
  if (!lock) return;
  const why = [lock.reason, lock.comment].filter((text) => text).join(': ');
  throw new DatabaseError('ERR_DATABASE_LOCKED', `database '${name}' is locked${why && ` (${why})`}`, {
    hint: 'It is read-only until UNLOCK DATABASE.',
  });
}

/** Names that note in the unit what is used, and check it against the context's rights. */
export function checkedNames(context: StatementContext, unit: Unit): Names {
  const { rights, firing } = context;
  return new Names(schemaOf(context), firing?.trigger.definition.bindings, { needs: unit.needs, rights });
}

export function surroundingsOf(context: StatementContext, unit: Unit): Surroundings {
  const names = checkedNames(context, unit);
  return context.firing?.surroundings(unit, names) ?? { unit, names };
}
