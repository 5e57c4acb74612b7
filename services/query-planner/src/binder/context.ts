/** Where in a statement the binder is. */
import type { Expression } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import type { Attachment } from './logical.ts';
import type { NamedBundle, Names } from './names.ts';
import { type Correlation, Scope, type ScopeSource } from './scope.ts';
import type { RowVariable, Unit } from './unit.ts';

export interface CommonTable {
  readonly table: syntax.CommonTable;
  readonly around: Surroundings;
  useCount: number;
}

/** What a query inherits from the text around it. */
export interface Surroundings {
  readonly unit: Unit;
  readonly names: Names;
  readonly outer?: Correlation;
  /** Each is bound afresh wherever it is named, in the surroundings of its definition. */
  readonly commonTables?: ReadonlyMap<string, CommonTable>;
  /** NEW, OLD and EXCLUDED, where their fields can be named. */
  readonly rowVariables?: ReadonlyMap<string, ScopeSource>;
  /** NEW and OLD, where they can be read as bundles. */
  readonly suppliedBundles?: ReadonlyMap<string, NamedBundle>;
}

export interface Clause {
  /** As errors call it: `WHERE`. */
  readonly name: string;
  readonly around: Surroundings;
  readonly scope: Scope;
  /** Collects the subqueries met, for the caller to attach beneath the clause. */
  readonly subqueries: Attachment[];
  /** Absent where aggregates are not allowed. */
  readonly bindAggregate?: (aggregate: syntax.Aggregate) => Expression;
  /** The select list's aliases, for names that no field has. */
  readonly aliases?: ReadonlyMap<string, syntax.Expression>;
  /** Set where a subquery is sure to be needed, so that one which stands alone can run ahead of the statement. */
  readonly hoistsSubqueries?: boolean;
}

export function clauseOver(name: string, around: Surroundings, scope = new Scope([], around.outer)): Clause {
  return { name, around, scope, subqueries: [] };
}

/** A document whose fields reach the statement as parameters. */
export function rowVariableSource(
  { unit, names }: Surroundings,
  variable: RowVariable,
  alias: string,
  { bundle, fields }: NamedBundle,
): ScopeSource {
  const columns = [...fields].map(([name, field]) => ({
    name,
    field,
    read(): Expression {
      names.markUsed(bundle, field);
      return unit.input(`${variable}.${name}`, field.type, ({ rows }) => rows?.[variable]?.[field.id] ?? null);
    },
  }));
  return { alias, bundle, columns, identity: () => [], presence: () => columns[0].read() };
}
