/** An expression over a whole batch. What has no kernel, or has vectors that do not suit it, is evaluated row by row. */
import {
  type Batch,
  DictionaryVector,
  type Expression,
  type ExpressionOf,
  firstRows,
  NumberVector,
  slotsOf,
  type Value,
  type ValueType,
  type Vector,
} from '@syndrdb/model';
import { isRowIndependent, soleSlotOf } from '../expressions/analysis.ts';
import { compile, evaluate } from '../expressions/compile.ts';
import { isValueFailure } from '../expressions/fallibility.ts';
import { Cursor } from '../expressions/row.ts';
import { overloadOf } from '../functions/table.ts';
import { KERNEL_ROWS_MIN } from '../limits.ts';
import { memoize } from '../memoize.ts';
import { arithmeticFor } from './arithmetic.ts';
import { mapByDay } from './by-day.ts';
import { rowsExcept } from './row-lists.ts';
import { selectForBranch } from './select.ts';
import { gather, gatherColumns, repeatedVector, vectorOf } from './vectors.ts';

/** Undefined when it does not suit this batch. */
type Kernel = (batch: Batch, parameters: readonly Value[]) => Vector | undefined;

const HELD_AS_NUMBERS: ReadonlySet<ValueType> = new Set(['int', 'float', 'datetime', 'date', 'time']);

const kernelOf = memoize(compileKernel);

/** The values of `expression`, dense for the batch's rows. It fails as the first row that fails does. */
export function computeColumn(expression: Expression, batch: Batch, parameters: readonly Value[]): Vector {
  try {
    return computeOperand(expression, batch, parameters);
  } catch (error) {
    if (batch.rows.length < KERNEL_ROWS_MIN || !isValueFailure(error)) throw error;
    return computeByRow(expression, batch, parameters);
  }
}

/** For use within a kernel. That works on one operand at a time, so its error may be that of any row. */
export function computeOperand(expression: Expression, batch: Batch, parameters: readonly Value[]): Vector {
  const { columns, rows } = batch;
  if (expression.kind === 'column') return gather(columns[expression.slot], rows);
  const vector = rows.length >= KERNEL_ROWS_MIN ? kernelOf(expression)(batch, parameters) : undefined;
  return vector ?? computeByRow(expression, batch, parameters);
}

function computeByRow(expression: Expression, { columns, rows }: Batch, parameters: readonly Value[]): Vector {
  const evaluator = compile(expression);
  const cursor = new Cursor(columns);
  const values: Value[] = new Array(rows.length);
  for (let index = 0; index < rows.length; index++) values[index] = evaluator(cursor.at(rows[index]), parameters);
  return vectorOf(values);
}

function compileKernel(expression: Expression): Kernel {
  if (isRowIndependent(expression)) {
    return ({ rows }, parameters) => {
      const value = evaluate(expression, parameters);
      if (typeof value !== 'number') return repeatedVector(value);
      return new NumberVector(new Float64Array(rows.length).fill(value));
    };
  }
  const kernel = kernelByKind(expression);
  const slot = soleSlotOf(expression);
  return (batch, parameters) => {
    const vector = slot === undefined ? undefined : batch.columns[slot];
    if (vector instanceof DictionaryVector) return computeByCode(expression, vector, batch, parameters);
    return kernel?.(batch, parameters);
  };
}

function kernelByKind(expression: Expression): Kernel | undefined {
  if (expression.kind === 'call') return arithmeticKernel(expression) ?? mappingKernel(expression);
  if (expression.kind === 'case')
    return HELD_AS_NUMBERS.has(expression.type) ? caseKernel(expression) : labellingKernel(expression);
  if (expression.kind === 'cast' && expression.operand.type === 'int' && expression.type === 'float') {
    return (batch, parameters) => {
      const vector = computeOperand(expression.operand, batch, parameters);
      return vector instanceof NumberVector ? vector : undefined;
    };
  }
  return undefined;
}

/** Evaluates a code when a row first has it, so that an entry which no row here uses cannot raise an error. */
function computeByCode(
  expression: Expression,
  source: DictionaryVector,
  { columns, rows }: Batch,
  parameters: readonly Value[],
): Vector {
  const evaluator = compile(expression);
  const cursor = new Cursor(columns);
  const codeByValue = new Map<Value, number>();
  const translations = new Int32Array(source.entries.length).fill(-1);
  const codes = new Uint16Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const code = source.codes[rows[index]];
    if (translations[code] < 0) {
      const value = evaluator(cursor.at(rows[index]), parameters);
      translations[code] = codeByValue.get(value) ?? codeByValue.size;
      codeByValue.set(value, translations[code]);
    }
    codes[index] = translations[code];
  }
  return new DictionaryVector(codes, [...codeByValue.keys()]);
}

/** Undefined if a value is beyond the safe integers. */
function numbersOf(vector: Vector, count: number): Float64Array | undefined {
  if (vector instanceof NumberVector) return vector.numbers;
  const numbers = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    const value = vector.get(index);
    if (typeof value === 'bigint') return undefined;
    numbers[index] = (value as number | null) ?? Number.NaN;
  }
  return numbers;
}

function arithmeticKernel({ name, args, type }: ExpressionOf<'call'>): Kernel | undefined {
  const arithmetic = args.every((arg) => arg.type === type) ? arithmeticFor(name, type) : undefined;
  if (!arithmetic) return undefined;
  return (batch, parameters) => {
    const count = batch.rows.length;
    const [lefts, rights] = args.map((arg) => numbersOf(computeOperand(arg, batch, parameters), count));
    const results = lefts && rights && arithmetic(lefts, rights, count);
    return results && new NumberVector(results);
  };
}

/** A function from numbers to numbers whose other argument, if any, is fixed: ROUND(x, 2), DATE_TRUNC('day', t). */
function mappingKernel({ name, args, type }: ExpressionOf<'call'>): Kernel | undefined {
  const { apply, ignoresTime } = overloadOf(
    name,
    args.map((arg) => arg.type),
  );
  const varying = args.filter((arg) => !isRowIndependent(arg));
  if (!apply || args.length > 2 || varying.length !== 1) return undefined;
  if (!HELD_AS_NUMBERS.has(type) || !HELD_AS_NUMBERS.has(varying[0].type)) return undefined;
  const other = args.find(isRowIndependent);
  const isOtherFirst = other === args[0];
  return (batch, parameters) => {
    const inputs = numbersOf(computeOperand(varying[0], batch, parameters), batch.rows.length);
    const fixed = other && evaluate(other, parameters);
    if (!inputs || fixed === null) return undefined;
    const map =
      fixed === undefined
        ? apply
        : (input: number): Value => (isOtherFirst ? apply(fixed, input) : apply(input, fixed));
    if (typeof fixed === 'string' && ignoresTime?.(fixed)) return mapByDay(inputs, batch.rows.length, map);
    const results = new Float64Array(batch.rows.length);
    for (let index = 0; index < results.length; index++) {
      const input = inputs[index];
      const result = Number.isNaN(input) ? input : map(input);
      if (typeof result !== 'number') return undefined;
      results[index] = result;
    }
    return new NumberVector(results);
  };
}

/** Hands each result of a CASE the rows that reach it, if any, for as long as `assign` says to go on. */
function assignBranches(
  { branches, otherwise }: ExpressionOf<'case'>,
  { columns, rows }: Batch,
  parameters: readonly Value[],
  assign: (result: Expression, rows: Int32Array) => boolean,
): boolean {
  let undecided = rows;
  for (const { when, result } of branches) {
    const chosen = selectForBranch(when, { columns, rows: undecided }, parameters);
    if (chosen.length > 0 && !assign(result, chosen)) return false;
    undecided = rowsExcept(undecided, chosen);
  }
  return undecided.length === 0 || assign(otherwise, undecided);
}

function caseKernel(expression: ExpressionOf<'case'>): Kernel {
  const slots = slotsOf(expression);
  return (batch, parameters) => {
    const columns = gatherColumns(batch, slots);
    const results = new Float64Array(batch.rows.length);
    const assign = (result: Expression, rows: Int32Array): boolean => {
      const numbers = numbersOf(computeOperand(result, { columns, rows }, parameters), rows.length);
      if (numbers) for (let index = 0; index < rows.length; index++) results[rows[index]] = numbers[index];
      return numbers !== undefined;
    };
    const dense = { columns, rows: firstRows(batch.rows.length) };
    return assignBranches(expression, dense, parameters, assign) ? new NumberVector(results) : undefined;
  };
}

/** A CASE whose results are all fixed makes a dictionary of them. */
function labellingKernel(expression: ExpressionOf<'case'>): Kernel | undefined {
  if (!isRowIndependent(expression.otherwise) || !expression.branches.every(({ result }) => isRowIndependent(result)))
    return undefined;
  const slots = slotsOf(expression);
  return (batch, parameters) => {
    const codes = new Uint16Array(batch.rows.length);
    const codeByValue = new Map<Value, number>();
    const dense = { columns: gatherColumns(batch, slots), rows: firstRows(codes.length) };
    assignBranches(expression, dense, parameters, (result, rows) => {
      const value = evaluate(result, parameters);
      const code = codeByValue.get(value) ?? codeByValue.size;
      codeByValue.set(value, code);
      for (let index = 0; index < rows.length; index++) codes[rows[index]] = code;
      return true;
    });
    return new DictionaryVector(codes, [...codeByValue.keys()]);
  };
}
