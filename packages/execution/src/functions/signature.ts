/** A function is a list of overloads, most preferred first. The binder picks one and casts the arguments to fit it. */
import type { Steps, Value, ValueType } from '@syndrdb/model';
import type { Evaluator } from '../expressions/row.ts';
import { detached } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { atOnce, CALL_COST, costPerCharacter, HELD_AS_TEXT, lengthOf, spend } from '../pacing/allowance.ts';
import { SHORT_PART_LENGTH_MAX } from './search.ts';

/** All `same` arguments, and a `same` result, share one type. */
export type ParameterType = ValueType | 'same' | 'any';

export interface Signature {
  readonly parameters: readonly ParameterType[];
  /** The last parameter repeats. */
  readonly variadic?: boolean;
  readonly returns: ValueType | 'same';
}

export interface Overload extends Signature {
  /** Two calls with equal arguments may differ. */
  readonly volatile?: boolean;
  /** Set if the overload is just this, applied to arguments of which none is NULL. */
  readonly apply?: (...values: Value[]) => Value;
  /** For a function of a unit and a datetime: whether, with that unit, the time of day makes no difference. */
  readonly ignoresTime?: (unit: string) => boolean;
  /** Its value is that of the first argument that is not NULL, and the later ones are not evaluated. */
  readonly stopsAtValue?: boolean;
  /** The same function in steps, if long values can make it slow. */
  readonly inSteps?: (values: readonly Value[], types: readonly ValueType[]) => Steps<Value>;
  compile(args: readonly Evaluator[], types: readonly ValueType[]): Evaluator;
}

export type FunctionTable = Readonly<Record<string, readonly Overload[]>>;

type Implementation = (...values: never[]) => Value;
type StepwiseImplementation = (...values: never[]) => Steps<Value>;

/** The first of `signatures` that takes arguments of exactly these types. */
export function matching<Candidate extends Signature>(
  name: string,
  signatures: readonly Candidate[] | undefined,
  types: readonly ValueType[],
): Candidate {
  const found = signatures?.find(({ parameters, variadic }) => {
    if (variadic ? types.length < parameters.length : types.length !== parameters.length) return false;
    return types.every((type, position) =>
      [type, 'same', 'any'].includes(parameters[Math.min(position, parameters.length - 1)]),
    );
  });
  if (!found) throw new Error(`no signature ${name}(${types.join(', ')})`);
  return found;
}

/** Applies `implementation` to the arguments' values, unless one is NULL. */
export function strictCall(args: readonly Evaluator[], implementation: Implementation): Evaluator {
  const apply = implementation as (...values: Value[]) => Value;
  const [first, second] = args;
  if (args.length === 1) {
    return (row, parameters) => {
      const value = first(row, parameters);
      return value === null ? null : apply(value);
    };
  }
  if (args.length === 2) {
    return (row, parameters) => {
      const left = first(row, parameters);
      const right = second(row, parameters);
      return left === null || right === null ? null : apply(left, right);
    };
  }
  return (row, parameters) => {
    const values = args.map((arg) => arg(row, parameters));
    return values.includes(null) ? null : apply(...values);
  };
}

/** Spends for the arguments, of which there are three at most. */
function metered(implementation: Implementation, firstType: ValueType): Implementation {
  const apply = implementation as (first: Value, second: Value, third: Value) => Value;
  const firstCost = costPerCharacter(firstType);
  return (first: Value, second: Value, third: Value) => {
    spend(CALL_COST + firstCost * lengthOf(first) + lengthOf(second) + lengthOf(third));
    return apply(first, second, third);
  };
}

/** An overload that gives NULL when any argument is NULL. */
export function strict(parameters: readonly ValueType[], returns: ValueType, implementation: Implementation): Overload {
  const handlesText = [...parameters, returns].some((type) => HELD_AS_TEXT.includes(type));
  const apply = handlesText ? metered(implementation, parameters[0]) : implementation;
  return { parameters, returns, apply: apply as Overload['apply'], compile: (args) => strictCall(args, apply) };
}

function detachedFrom(source: Value, result: Value): Value {
  return typeof result === 'string' ? detached(result, lengthOf(source)) : result;
}

/** A strict overload that works in steps. `quick` does the same for a short first argument and shorter others. */
export function stepped(
  parameters: readonly ValueType[],
  returns: ValueType,
  implementation: StepwiseImplementation,
  quick?: Implementation,
): Overload {
  const start = implementation as (...values: Value[]) => Steps<Value>;
  const applyQuickly = quick as Overload['apply'];
  const apply = (first: Value, second: Value, third: Value): Value => {
    const isShort = lengthOf(first) <= STEP_LENGTH && lengthOf(second) + lengthOf(third) <= SHORT_PART_LENGTH_MAX;
    const result = applyQuickly && isShort ? applyQuickly(first, second, third) : atOnce(start(first, second, third));
    return detachedFrom(first, result);
  };
  function* inSteps(values: readonly Value[]): Steps<Value> {
    if (values.includes(null)) return null;
    for (const value of values) spend(lengthOf(value));
    return detachedFrom(values[0], yield* start(...values));
  }
  return { ...strict(parameters, returns, apply), inSteps };
}

/** A strict overload in both orders of its two arguments. */
export function commutative(
  [first, second]: readonly [ValueType, ValueType],
  returns: ValueType,
  implementation: Implementation,
): Overload[] {
  return [
    strict([first, second], returns, implementation),
    strict([second, first], returns, (left, right) => implementation(right, left)),
  ];
}
