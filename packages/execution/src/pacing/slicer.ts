/**
 * Evaluates expressions over batches, a slice at a time. A slice is attempted with kernels and closures. One that passes
 * the allowance is tried again with fewer rows, and a single row that does is evaluated in steps. A slice that fails
 * is cut down likewise, so the rows before a bad one come out first, and no outcome depends on the size of batches.
 */
import {
  BATCH_ROWS_MAX,
  type Batch,
  batchOfRows,
  type Expression,
  firstRows,
  type Steps,
  type Value,
  type Vector,
} from '@syndrdb/model';
import type { Column } from '@syndrdb/protocol';
import type { ExecutionContext } from '../context.ts';
import { costOf, isDeterministic } from '../expressions/analysis.ts';
import { isValueFailure } from '../expressions/fallibility.ts';
import { Cursor } from '../expressions/row.ts';
import { needsSteps, StepwiseEvaluator } from '../expressions/stepwise.ts';
import { computeColumn } from '../kernels/compute.ts';
import { selectRows } from '../kernels/select.ts';
import { sliceBatch } from '../kernels/vectors.ts';
import { ALLOWANCE } from '../limits.ts';
import { memoize } from '../memoize.ts';
import { attempt, costPerCharacter, lengthOf, spend, totalSpent } from './allowance.ts';
import { columnLength } from './weight.ts';

/** In nodes of an expression, times rows. */
const SLICE_COST_MAX = 2 ** 19;

/** The first rows of a batch, and what was made of them. */
export interface Slice {
  readonly rowCount: number;
  readonly output: Batch;
}

interface Task {
  readonly expressions: readonly Expression[];
  /** Below a batch only for huge expressions. */
  readonly rowsMax: number;
  readonly isStepwise: boolean;
  readonly isDeterministic: boolean;
}

function taskOf(expressions: readonly Expression[]): Task {
  const cost = expressions.reduce((total, expression) => total + costOf(expression), 1);
  const rowsMax = Math.min(Math.ceil(SLICE_COST_MAX / cost), BATCH_ROWS_MAX);
  return {
    expressions,
    rowsMax,
    isStepwise: needsSteps(expressions, cost),
    isDeterministic: expressions.every(isDeterministic),
  };
}

const predicateTask = memoize((predicate: Expression) => taskOf([predicate]));
const columnsTask = memoize((columns: readonly Column[]) => taskOf(columns.map(({ expression }) => expression)));

/** Lasts for one run of an operator, and learns how many rows fit a slice. */
export abstract class Slicer {
  protected readonly context: ExecutionContext;
  protected expressions: readonly Expression[];
  readonly #task: Task;
  #rowCount: number;

  constructor(task: Task, context: ExecutionContext) {
    this.context = context;
    this.expressions = task.expressions;
    this.#task = task;
    this.#rowCount = task.rowsMax;
  }

  /** Yields undefined wherever the caller may pause between slices. */
  *slices(batch: Batch): Generator<Slice | undefined, void, void> {
    const { isStepwise } = this.#task;
    for (let start = 0; start < batch.rows.length; ) {
      const input = sliceBatch(batch, start, start + this.#rowCount);
      const output = isStepwise ? undefined : this.#attempt(input);
      if (!output && !isStepwise && input.rows.length > 1) {
        yield;
        continue;
      }
      const slice = output ? { rowCount: input.rows.length, output } : yield* this.#inSteps(input);
      start += slice.rowCount;
      yield slice;
    }
  }

  protected abstract atOnce(input: Batch): Batch;

  /** Takes at least the first row. */
  protected abstract inSteps(input: Batch, evaluator: StepwiseEvaluator): Steps<Slice>;

  #attempt(input: Batch): Batch | undefined {
    const spentBefore = totalSpent();
    let output: Batch | undefined;
    try {
      output = attempt(() => this.atOnce(input));
    } catch (error) {
      if (input.rows.length === 1 || !isValueFailure(error) || !this.#task.isDeterministic) throw error;
    }
    if (!output) this.#rowCount = Math.ceil(input.rows.length / 4);
    else if (totalSpent() - spentBefore < ALLOWANCE / 2)
      this.#rowCount = Math.min(Math.max(this.#rowCount, 2 * input.rows.length), this.#task.rowsMax);
    return output;
  }

  *#inSteps(input: Batch): Generator<undefined, Slice, void> {
    const evaluator = new StepwiseEvaluator(this.context.parameters);
    const slice = yield* this.inSteps(input, evaluator) as Generator<undefined, Slice, void>;
    this.expressions = this.expressions.map((expression) => evaluator.folded(expression));
    return slice;
  }
}

/** Keeps the rows for which a predicate is true. An output may have none. */
export class Selection extends Slicer {
  constructor(predicate: Expression, context: ExecutionContext) {
    super(predicateTask(predicate), context);
  }

  protected atOnce(input: Batch): Batch {
    return { columns: input.columns, rows: selectRows(this.expressions[0], input, this.context.parameters) };
  }

  protected *inSteps({ columns, rows }: Batch, evaluator: StepwiseEvaluator): Steps<Slice> {
    const cursor = new Cursor(columns);
    const passed: number[] = [];
    for (const row of rows) if (yield* evaluator.holds(this.expressions[0], true, cursor.at(row))) passed.push(row);
    return { rowCount: rows.length, output: { columns, rows: Int32Array.from(passed) } };
  }
}

/** Computes columns, and gives them in light batches. Where they are only renamed, nothing is copied. */
export class Projection extends Slicer {
  readonly #outputs: readonly Column[];

  constructor(outputs: readonly Column[], context: ExecutionContext) {
    super(columnsTask(outputs), context);
    this.#outputs = outputs;
  }

  protected atOnce(input: Batch): Batch {
    const { expressions } = this;
    const onlyRenames = expressions.every(({ kind }) => kind === 'column');
    const rows = onlyRenames ? input.rows : firstRows(input.rows.length);
    const columns: Vector[] = [];
    for (let position = 0; position < expressions.length; position++) {
      const expression = expressions[position];
      const vector =
        onlyRenames && expression.kind === 'column'
          ? input.columns[expression.slot]
          : computeColumn(expression, input, this.context.parameters);
      spend(columnLength(vector, rows) * costPerCharacter(expression.type));
      columns[this.#outputs[position].slot] = vector;
    }
    return { columns, rows };
  }

  protected *inSteps({ columns, rows }: Batch, evaluator: StepwiseEvaluator): Steps<Slice> {
    const cursor = new Cursor(columns);
    const results: Value[][] = [];
    for (let cost = 0; results.length < rows.length && cost < ALLOWANCE; ) {
      const values: Value[] = [];
      let length = 0;
      for (const expression of this.expressions) {
        const value = yield* evaluator.valueOf(expression, cursor.at(rows[results.length]));
        values.push(value);
        length += lengthOf(value);
        cost += lengthOf(value) * costPerCharacter(expression.type);
        this.context.memory.checkRowLength(length);
      }
      results.push(values);
    }
    const slots = this.#outputs.map(({ slot }) => slot);
    return { rowCount: results.length, output: batchOfRows(slots, results) };
  }
}
