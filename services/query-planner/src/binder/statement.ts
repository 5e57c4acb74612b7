/** Binds the statements that read or write documents, and the lone expressions of triggers and EXECUTE. */
import type { Expression } from '@syndrdb/model';
import type { DataStatement } from '@syndrdb/syndrql';
import type { Bound } from '../program.ts';
import type { Surroundings } from './context.ts';
import { bindOutermostQuery, type ShapedRelation } from './result-shape.ts';
import { type BoundChange, type BoundInsert, bindChange, bindInsert } from './write.ts';

export interface BoundSelect extends Bound {
  readonly kind: 'select';
  readonly relation: ShapedRelation;
}

export type BoundStatement = BoundSelect | BoundInsert | BoundChange;

/** An expression that reads no row. */
export interface BoundValue extends Bound {
  readonly expression: Expression;
}

export function bindStatement(node: DataStatement, around: Surroundings): BoundStatement {
  if (node.kind === 'insert') return bindInsert(node, around);
  if (node.kind !== 'select') return bindChange(node, around);
  const relation = bindOutermostQuery(node.query, around);
  return {
    kind: 'select',
    relation,
    queries: [{ input: relation.input, slots: relation.outputs.map(({ slot }) => slot) }],
  };
}
