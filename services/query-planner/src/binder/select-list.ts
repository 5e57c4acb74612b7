/** The select list: stars expanded, and each item typed and named. */

import { countWork, type Expression, FIRST_USER_FIELD_ID } from '@syndrdb/model';
import type * as syntax from '@syndrdb/syndrql';
import { invalidAt, notFound } from '../located-error.ts';
import { WORK } from '../planning-limit.ts';
import type { Clause } from './context.ts';
import { bindOperand } from './expression.ts';
import { findName } from './name-reference.ts';
import { type Flexible, settle } from './operand.ts';
import type { ScopeColumn, ScopeSource } from './scope.ts';

export interface Item extends syntax.Located {
  readonly name: string;
  readonly expression: Expression;
  readonly flexible?: Flexible;
  /** Where the value comes from, if it is a plain field. */
  readonly source?: ScopeSource;
  readonly isAliased: boolean;
}

const NAMED_AGGREGATES: ReadonlySet<string> = new Set(['count', 'sum', 'avg', 'min', 'max']);

function partsOf(node: syntax.Expression): readonly syntax.Name[] {
  return node.kind === 'name' ? node.parts : node.kind === 'fieldOrString' ? [node] : [];
}

/** Undefined unless the expression is a field and nothing more. */
function plainField(node: syntax.Expression, clause: Clause): { name: string; source?: ScopeSource } | undefined {
  const parts = partsOf(node);
  // Resolving an enclosing query's name would make the subquery read it, which an aggregate of it must not.
  const isOuter = parts.length > 0 && (clause.scope.levelOf(parts) ?? 0) > 0;
  if (isOuter) return { name: parts[parts.length - 1].text };
  const resolution = parts.length > 0 ? findName(parts, clause) : undefined;
  if (resolution?.partCount !== parts.length) return undefined;
  return { name: parts[parts.length - 1].text, source: resolution.column?.source };
}

function aggregateName(node: syntax.Expression, clause: Clause): string | undefined {
  if (node.kind !== 'aggregate' || !NAMED_AGGREGATES.has(node.name)) return undefined;
  const subject = node.args.length === 0 ? 'all' : plainField(node.args[0], clause)?.name;
  return subject && `${node.name}_${subject}`;
}

function starColumns(
  { qualifier, offset }: syntax.StarItem,
  { scope }: Clause,
  isBySource: boolean,
): readonly ScopeColumn[] {
  if (scope.sources.length === 0) throw invalidAt({ offset }, 'SELECT * needs a FROM clause');
  if (!qualifier) return isBySource ? scope.sources.flatMap((source) => source.columns) : scope.columns;
  const source = scope.source(qualifier.text);
  if (!source)
    throw notFound(
      'bundle',
      qualifier,
      scope.sources.map(({ alias }) => alias),
      ' in FROM',
    );
  return source.columns;
}

/** What `*` stands for. */
interface StarOptions {
  /** Every source whole, even the columns that a join merges or hides. */
  readonly isBySource?: boolean;
  readonly omitsServerFields?: boolean;
}

export function bindItems(
  nodes: readonly syntax.SelectItem[],
  clause: Clause,
  { isBySource = false, omitsServerFields }: StarOptions = {},
): Item[] {
  const items: Item[] = [];
  for (const node of nodes) {
    const { offset } = node;
    countWork(WORK.selectItem);
    if (node.kind === 'star') {
      for (const { name, source, field, read } of starColumns(node, clause, isBySource)) {
        countWork(WORK.selectItem);
        if (omitsServerFields && field && field.id < FIRST_USER_FIELD_ID) continue;
        items.push({ name, source, expression: read(), isAliased: false, offset });
      }
      continue;
    }
    const operand = bindOperand(node.expression, clause);
    const field = plainField(node.expression, clause);
    items.push({
      name: node.alias?.text ?? field?.name ?? aggregateName(node.expression, clause) ?? `column${items.length + 1}`,
      expression: settle(operand),
      flexible: operand.kind === 'flexible' ? operand : undefined,
      source: field?.source,
      isAliased: node.alias !== undefined,
      offset,
    });
  }
  return items;
}

/** The item that `ORDER BY 2` or `ORDER BY total` means, if the expression is such a reference. */
export function itemReferredTo<Named extends { readonly name: string; readonly expression: Expression }>(
  node: syntax.Expression,
  items: readonly Named[],
  clauseName: string,
): Named | undefined {
  if (node.kind === 'literal' && node.type === 'int') {
    const item = items[Number(node.value) - 1];
    if (!item) throw invalidAt(node, `${clauseName} position ${node.value} is not in the select list`);
    return item;
  }
  const parts = partsOf(node);
  if (parts.length !== 1) return undefined;
  countWork(items.length >> 1);
  return items.find(({ name }) => name === parts[0].text);
}
