/** Works out the values that a statement stores. Computing one, or reading it as JSON, can take many steps. */
import { evaluateInSteps, NO_ROW } from '@syndrdb/execution';
import { type DocumentValues, resumable, type Steps, type Value } from '@syndrdb/model';
import type { Assigned } from '../binder/write.ts';
import { storable } from './bundle-writer.ts';

/** Fills the holes in `values`, and returns it. */
export function* assignValues(
  values: DocumentValues,
  assigned: readonly Assigned[],
  parameters: readonly Value[],
  row = NO_ROW,
): Steps<DocumentValues> {
  for (const { field, expression } of assigned) {
    if (values[field.id] !== undefined) continue;
    const { type } = expression;
    const value =
      expression.kind === 'constant' ? expression.value : yield* evaluateInSteps(expression, row, parameters);
    values[field.id] = type === field.type ? value : yield* resumable(() => storable(field, value, type));
  }
  return values;
}
