/** How the outermost SELECT lays its values out in a reply: flat rows, a count, pairs, or nested documents. */
import { type Expression, type Slot, someNode } from '@syndrdb/model';
import type { RowWindow } from '@syndrdb/protocol';
import type * as syntax from '@syndrdb/syndrql';
import { conjunctsOf, constant, readsOnly } from '../expressions.ts';
import type { Surroundings } from './context.ts';
import { ascending, type Logical, offeredSlots } from './logical.ts';
import { bindQuery, withCommonTables } from './query.ts';
import { distinctNames, type Relation } from './relation.ts';
import type { Branch } from './relationship-joins.ts';
import type { ScopeSource } from './scope.ts';
import { bindSelection, finishSelection, type Selection } from './select.ts';
import type { Item } from './select-list.ts';

/** Numbers are positions in the relation's outputs. */
export interface ObjectShape {
  readonly members: readonly { readonly key: string; readonly value: number | ObjectShape }[];
  /** The object is null where this is NULL. */
  readonly presence?: number;
}

export interface NestedShape {
  readonly object: ObjectShape;
  /** The position of the document's id. */
  readonly identity: number;
  readonly branches: readonly { readonly key: string; readonly isList: boolean; readonly shape: NestedShape }[];
}

export type Shape =
  /** A `count` is its one row, and not a list. */
  | { readonly kind: 'rows' | 'count'; readonly row: ObjectShape }
  /** The rows of one root document are adjacent, and the window counts root documents. */
  | { readonly kind: 'nested'; readonly root: NestedShape; readonly window: RowWindow };

export interface ShapedRelation extends Relation {
  readonly shape: Shape;
}

function objectOf(members: readonly (readonly [string, number | ObjectShape])[], presence?: number): ObjectShape {
  const keys = distinctNames(members.map(([key]) => key));
  return { members: members.map(([, value], position) => ({ key: keys[position], value })), presence };
}

export function flatRow(outputs: readonly { readonly name: string }[]): ObjectShape {
  return objectOf(outputs.map(({ name }, position) => [name, position]));
}

/** The select list, to which a shape adds the values that it needs for itself. */
class Items {
  readonly all: Item[];
  readonly #selected: readonly Item[];

  constructor(selected: readonly Item[]) {
    this.all = [...selected];
    this.#selected = selected;
  }

  add(expression: Expression): number {
    return this.all.push({ name: '', expression, isAliased: false, offset: 0 }) - 1;
  }

  members(belongs: (item: Item) => boolean): (readonly [string, number])[] {
    return this.#selected.flatMap((item, position) => (belongs(item) ? [[item.name, position] as const] : []));
  }

  objectFor(source: ScopeSource): ObjectShape {
    return objectOf(
      this.members((item) => item.source === source),
      this.add(source.presence()),
    );
  }
}

function isPairJoin({ from: [only, ...others] }: syntax.SelectBlock, selection: Selection): boolean {
  if (only?.kind !== 'joined' || others.length > 0 || only.steps.length > 1) return false;
  const [{ source, condition }] = only.steps;
  const isPlain = selection.items.every((item) => item.source && !item.isAliased);
  return (
    only.first.kind === 'named' &&
    source.kind === 'named' &&
    condition?.kind === 'on' &&
    isPlain &&
    !selection.isDistinct
  );
}

/** Of ON's first equality, the side that comes from the left bundle. */
function joinKey({ from }: Selection): Expression {
  const equality = conjunctsOf(from.condition).find((term) => term.kind === 'compare' && term.operator === '=');
  if (equality?.kind !== 'compare') return constant(null, 'string');
  const leftSlots = slotsOfSource(from.input, from.scope.sources[0]);
  const isFromLeft = (side: Expression): boolean =>
    someNode(side, (node) => node.kind === 'column') && readsOnly(side, leftSlots);
  return isFromLeft(equality.right) && !isFromLeft(equality.left) ? equality.right : equality.left;
}

/** The slots of the one source beneath a tree of joins. */
function slotsOfSource(input: Logical, source: ScopeSource): ReadonlySet<Slot> {
  const marker = source.presence();
  let node = input;
  while (node.kind === 'join' || node.kind === 'filter' || node.kind === 'subquery') {
    if (node.kind !== 'join') node = node.input;
    else node = readsOnly(marker, offeredSlots(node.left)) ? node.left : node.right;
  }
  return offeredSlots(node);
}

function sourcesOf({ source, branches }: Branch): ScopeSource[] {
  return [source, ...branches.flatMap(sourcesOf)];
}

function nestedShape(branch: Branch, items: Items, belongs: (item: Item) => boolean): NestedShape {
  const identity = items.add(branch.source.presence());
  const members = items.members(belongs);
  const own = members.some(([key]) => key === 'DocumentID') ? members : [['DocumentID', identity] as const, ...members];
  const branchNames = branch.branches.map(({ source }) => (source.bundle?.name ?? source.alias).toLowerCase());
  const keys = distinctNames([...own.map(([key]) => key), ...branchNames]).slice(own.length);
  const branches = branch.branches.map((child, position) => ({
    key: keys[position],
    isList: child.isList,
    shape: nestedShape(child, items, (item) => item.source === child.source),
  }));
  return { object: objectOf(own), identity, branches };
}

/** ORDER BY keys of the root bundle order the roots; the others order the documents nested in each. */
function nest(selection: Selection, root: Branch, { unit }: Surroundings): ShapedRelation {
  const items = new Items(selection.items);
  const nestedSources = new Set(sourcesOf(root).slice(1));
  const shape = nestedShape(root, items, ({ source }) => !source || !nestedSources.has(source));
  const rootSlots = slotsOfSource(selection.from.input, root.source);
  const ofRoot = selection.order.filter(({ expression }) => readsOnly(expression, rootSlots));
  const order = [
    ...ofRoot,
    { ...ascending(root.source.presence()), offset: 0 },
    ...selection.order.filter((key) => !ofRoot.includes(key)),
  ];
  const relation = finishSelection({ ...selection, items: items.all, order, window: {}, isDistinct: false }, unit);
  return { ...relation, shape: { kind: 'nested', root: shape, window: selection.window } };
}

function isBareCount({ items: [only, ...others], groupBy }: syntax.SelectBlock): boolean {
  if (only.kind !== 'expression' || only.alias || others.length > 0 || groupBy.length > 0) return false;
  return only.expression.kind === 'aggregate' && only.expression.args.length === 0;
}

function rowShape(block: syntax.SelectBlock, selection: Selection, items: Items): ObjectShape {
  const { sources } = selection.from.scope;
  if (selection.groupKeys || sources.length < 2) return flatRow(selection.items);
  if (isPairJoin(block, selection)) {
    const [left, right] = sources.map((source) => items.objectFor(source));
    return objectOf([
      ['LeftDocument', left],
      ['RightDocument', right],
      ['JoinKey', items.add(joinKey(selection))],
    ]);
  }
  const [first] = block.items;
  if (block.items.length > 1 || first.kind !== 'star' || first.qualifier) return flatRow(selection.items);
  return objectOf(sources.map((source) => [source.alias || 'subquery', items.objectFor(source)]));
}

/** With nothing to read fields from, a double-quoted item can only be a string. */
function withQuotedStrings(block: syntax.SelectBlock): syntax.SelectBlock {
  const items = block.items.map((item): syntax.SelectItem => {
    if (item.kind !== 'expression' || item.expression.kind !== 'name' || !item.expression.doubleQuoted) return item;
    return { ...item, expression: { kind: 'fieldOrString', ...item.expression.parts[0] } };
  });
  return { ...block, items };
}

export function bindOutermostQuery(query: syntax.Query, outside: Surroundings): ShapedRelation {
  if (query.body.kind !== 'selectBlock') {
    const relation = bindQuery(query, outside);
    return { ...relation, shape: { kind: 'rows', row: flatRow(relation.outputs) } };
  }
  const around = withCommonTables(query, outside);
  const block = query.body.from.length > 0 ? query.body : withQuotedStrings(query.body);
  const selection = bindSelection(query, block, around, 'outermost');
  if (selection.root && !selection.groupKeys) return nest(selection, selection.root, around);
  const items = new Items(selection.items);
  const shape: Shape = isBareCount(block)
    ? { kind: 'count', row: objectOf([['Count', 0]]) }
    : { kind: 'rows', row: rowShape(block, selection, items) };
  return { ...finishSelection({ ...selection, items: items.all }, around.unit, true), shape };
}
