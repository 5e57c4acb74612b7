/** A function is a list of overloads, most preferred first. The binder picks one and casts the arguments to fit it. */
import type { Value, ValueType } from '@syndrdb/model';
import type { Evaluator } from '../expressions/row.ts';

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
  compile(args: readonly Evaluator[], types: readonly ValueType[]): Evaluator;
}

export type FunctionTable = Readonly<Record<string, readonly Overload[]>>;

type Implementation = (...values: never[]) => Value;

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

/** An overload that gives NULL when any argument is NULL. */
export function strict(parameters: readonly ValueType[], returns: ValueType, implementation: Implementation): Overload {
  const apply = implementation as Overload['apply'];
  return { parameters, returns, apply, compile: (args) => strictCall(args, implementation) };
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
