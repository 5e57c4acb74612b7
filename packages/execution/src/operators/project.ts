/** Computes the columns of a batch. Where they are only renamed, nothing is copied. */
import { type Batch, firstRows, type Value, type Vector } from '@syndrdb/model';
import type { Column } from '@syndrdb/protocol';
import { computeColumn } from '../kernels/compute.ts';

export function project(outputs: readonly Column[], batch: Batch, parameters: readonly Value[]): Batch {
  const onlyRenames = outputs.every(({ expression }) => expression.kind === 'column');
  const columns: Vector[] = [];
  for (const { slot, expression } of outputs) {
    columns[slot] =
      onlyRenames && expression.kind === 'column'
        ? batch.columns[expression.slot]
        : computeColumn(expression, batch, parameters);
  }
  return { columns, rows: onlyRenames ? batch.rows : firstRows(batch.rows.length) };
}
