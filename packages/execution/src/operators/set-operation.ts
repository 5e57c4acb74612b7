/**
 * UNION ALL is its inputs one after another. INTERSECT and EXCEPT group that union, count how often each input has each
 * row, and repeat the row as often as those counts say.
 */
import { BATCH_ROWS_MAX, type Batch, type Slot, type Vector } from '@syndrdb/model';
import type { AggregateCall, SetOperationPlan } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { columnOf } from '../expressions/build.ts';
import { gatherColumns, repeatedVector, rowRange } from '../kernels/vectors.ts';
import { memoize } from '../memoize.ts';
import { outputSlots } from '../plan-tree.ts';
import { runPlan } from '../run-plan.ts';
import { aggregate } from './aggregate/aggregate.ts';
import type { Grouping } from './aggregate/layout.ts';

const MARK = repeatedVector(true);
const NO_MARK = repeatedVector(null);

/** Each input has a slot after the plan's own, which marks its rows and then holds their count. */
const groupingOf = memoize((plan: SetOperationPlan): Grouping => {
  const firstFreeSlot = Math.max(-1, ...outputSlots(plan)) + 1;
  const counting = (slot: Slot): AggregateCall => ({
    slot,
    name: 'count',
    args: [columnOf(slot, 'bool')],
    type: 'int',
    distinct: false,
    order: [],
  });
  return {
    keys: plan.columns.map(({ slot, type }) => ({ slot, expression: columnOf(slot, type) })),
    calls: [counting(firstFreeSlot), counting(firstFreeSlot + 1)],
    isPartial: false,
  };
});

export function setOperation(
  plan: SetOperationPlan,
  context: ExecutionContext,
  rowsWanted: number,
): AsyncIterable<Batch> {
  return plan.operator === 'union' ? unionAll(plan, context, rowsWanted, []) : compareCounts(plan, context);
}

async function* unionAll(
  plan: SetOperationPlan,
  context: ExecutionContext,
  rowsWanted: number,
  markSlots: readonly Slot[],
): AsyncIterable<Batch> {
  let remaining = rowsWanted;
  for (const [side, input] of plan.inputs.entries()) {
    for await (const batch of runPlan(input.plan, context, remaining)) {
      const sources = markSlots.length > 0 ? gatherColumns(batch, input.slots) : batch.columns;
      const columns: Vector[] = [];
      for (const [position, { slot }] of plan.columns.entries()) columns[slot] = sources[input.slots[position]];
      for (const [position, slot] of markSlots.entries()) columns[slot] = position === side ? MARK : NO_MARK;
      yield { columns, rows: markSlots.length > 0 ? rowRange(0, batch.rows.length) : batch.rows };
      remaining -= batch.rows.length;
      if (remaining <= 0) return;
    }
  }
}

function copiesOf({ operator, all }: SetOperationPlan, leftCount: number, rightCount: number): number {
  const left = all ? leftCount : Math.min(leftCount, 1);
  return operator === 'intersect' ? Math.min(left, rightCount) : left - rightCount;
}

async function* compareCounts(plan: SetOperationPlan, context: ExecutionContext): AsyncIterable<Batch> {
  const grouping = groupingOf(plan);
  const [leftSlot, rightSlot] = grouping.calls.map(({ slot }) => slot);
  const marked = unionAll(plan, context, Infinity, [leftSlot, rightSlot]);
  for await (const groups of aggregate(grouping, marked, context)) {
    const columns = groups.columns.slice(0, leftSlot);
    const [leftCounts, rightCounts] = groups.columns.slice(leftSlot);
    let rows: number[] = [];
    for (const row of groups.rows) {
      const copies = copiesOf(plan, leftCounts.get(row) as number, rightCounts.get(row) as number);
      for (let copy = 0; copy < copies; copy++) {
        if (rows.push(row) < BATCH_ROWS_MAX) continue;
        yield { columns, rows: Int32Array.from(rows) };
        rows = [];
        if (context.pace.isDue()) await context.pace.pause();
      }
    }
    if (rows.length > 0) yield { columns, rows: Int32Array.from(rows) };
  }
}
