/** What the names in an expression can mean: the columns of a FROM clause, then those of the enclosing queries. */

import { type BundleRecord, countWork, type Expression, type Field } from '@syndrdb/model';
import type { SubqueryPlan } from '@syndrdb/protocol';
import type { Aggregate, Name } from '@syndrdb/syndrql';
import { ExpressionMap } from '../expression-map.ts';
import { invalidAt, notFound } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import type { Unit } from './unit.ts';

/** More are looked up by name. */
const SEARCHED_COLUMNS_MAX = 64;
const COLUMNS_BY_NAME = new WeakMap<readonly ScopeColumn[], Map<string, ScopeColumn[]>>();

export interface ScopeColumn {
  readonly name: string;
  /** Absent on the one column that USING makes of two. */
  readonly source?: ScopeSource;
  readonly field?: Field;
  /** A column gets its slot when it is first read. */
  read(): Expression;
}

/** A bundle, view or subquery in a FROM clause. */
export interface ScopeSource {
  readonly alias: string;
  readonly bundle?: BundleRecord;
  readonly columns: readonly ScopeColumn[];
  /** Values that tell its rows apart, or make them interchangeable; they break ties in ORDER BY. */
  identity(): readonly Expression[];
  /** A value that is NULL only where an outer join found no row. */
  presence(): Expression;
}

export interface Resolution {
  readonly expression: Expression;
  /** Absent when the name belongs to an enclosing query. */
  readonly column?: ScopeColumn;
  /** How many parts of the name were used up; the others are JSON keys. */
  readonly partCount: 1 | 2;
}

/** The way from a subquery to the scope around it. What is read through it becomes a parameter of the subquery. */
export class Correlation {
  readonly scope: Scope;
  readonly parameters: SubqueryPlan['correlation'][number][] = [];
  /** Binds an aggregate as part of the enclosing query. */
  readonly bindOutside: (node: Aggregate) => Expression;
  readonly #unit: Unit;
  readonly #imported = new ExpressionMap<number>();

  constructor(scope: Scope, unit: Unit, bindOutside: Correlation['bindOutside']) {
    this.bindOutside = bindOutside;
    this.scope = scope;
    this.#unit = unit;
  }

  import(expression: Expression, name: string): Expression {
    if (expression.kind === 'parameter') return expression;
    let index = this.#imported.get(expression);
    if (index === undefined) {
      index = this.#unit.newParameter(name);
      this.#imported.add(expression, index);
      this.parameters.push({ parameter: index, expression });
    }
    return { kind: 'parameter', type: expression.type, index };
  }
}

export class Scope {
  readonly sources: readonly ScopeSource[];
  /** What `*` and a bare name see. */
  readonly columns: readonly ScopeColumn[];
  readonly #outer?: Correlation;

  constructor(sources: readonly ScopeSource[], outer?: Correlation, columns?: readonly ScopeColumn[]) {
    this.sources = sources;
    this.columns = columns ?? sources.flatMap((source) => source.columns);
    this.#outer = outer;
    countWork(WORK.column * this.columns.length);
  }

  source(alias: string): ScopeSource | undefined {
    return this.sources.find((source) => source.alias === alias);
  }

  /** A source's alias wins over a JSON field of the same name, at any depth. */
  resolve(parts: readonly Name[]): Resolution | undefined {
    return (parts.length > 1 ? this.#find(parts[1], parts[0]) : undefined) ?? this.#find(parts[0]);
  }

  /** How many queries out the name belongs, if to any. Unlike `resolve`, it reads nothing. */
  levelOf([first, second]: readonly Name[]): number | undefined {
    if ((second && this.source(first.text)) || columnsCalled(this.columns, first.text).length > 0) return 0;
    const level = this.#outer?.scope.levelOf(second ? [first, second] : [first]);
    return level === undefined ? undefined : level + 1;
  }

  /** For near-miss hints. */
  visibleNames(qualified: boolean): string[] {
    const own = [...(qualified ? this.sources.map(({ alias }) => alias) : []), ...this.columns.map(({ name }) => name)];
    return [...own, ...(this.#outer?.scope.visibleNames(qualified) ?? [])];
  }

  #find(name: Name, qualifier?: Name): Resolution | undefined {
    const source = qualifier && this.source(qualifier.text);
    const column = source ? columnOf(source, name) : qualifier ? undefined : columnNamed(this.columns, name);
    if (column) return { expression: column.read(), column, partCount: qualifier ? 2 : 1 };
    if (!this.#outer) return undefined;
    const outer = this.#outer.scope.#find(name, qualifier);
    const shownName = qualifier ? `${qualifier.text}.${name.text}` : name.text;
    return outer && { expression: this.#outer.import(outer.expression, shownName), partCount: outer.partCount };
  }
}

function columnsCalled(columns: readonly ScopeColumn[], name: string): readonly ScopeColumn[] {
  if (columns.length <= SEARCHED_COLUMNS_MAX) return columns.filter((column) => column.name === name);
  let byName = COLUMNS_BY_NAME.get(columns);
  if (!byName) {
    countWork(WORK.column * columns.length);
    byName = new Map();
    for (const column of columns) {
      if (!byName.get(column.name)?.push(column)) byName.set(column.name, [column]);
    }
    COLUMNS_BY_NAME.set(columns, byName);
  }
  return byName.get(name) ?? [];
}

export function columnNamed(columns: readonly ScopeColumn[], name: Name): ScopeColumn | undefined {
  const matches = columnsCalled(columns, name.text);
  if (matches.length > 1) {
    const spellings = matches.map(({ source }) => `${source?.alias}.${name.text}`);
    const hint = new Set(spellings).size > 1 ? `Write ${spellings.slice(0, 3).join(' or ')}.` : undefined;
    throw invalidAt(name, `field '${name.text}' is ambiguous`, hint);
  }
  return matches[0];
}

export function columnOf(source: ScopeSource, name: Name): ScopeColumn {
  const column = columnNamed(source.columns, name);
  if (column) return column;
  const where = source.bundle ? ` in bundle '${source.bundle.name}'` : ` in '${source.alias}'`;
  const candidates = source.columns.map((candidate) => candidate.name);
  throw notFound('field', name, candidates, where);
}
