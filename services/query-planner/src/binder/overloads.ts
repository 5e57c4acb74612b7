/** Picks the signature of a function, an operator or an aggregate that its arguments fit best. */
import { FUNCTION_NAMES, type Signature, signaturesOf } from '@syndrdb/execution';
import type { Expression, ValueType } from '@syndrdb/model';
import type { Call, Located } from '@syndrdb/syndrql';
import { call } from '../expressions.ts';
import { invalidAt, mismatchAt, notFound } from '../located-error.ts';
import { cast, coerceFor, coercionCost, commonType, isNullLiteral, type Operand, settle } from './operand.ts';
import type { Unit } from './unit.ts';

interface Application {
  readonly args: readonly Expression[];
  readonly type: ValueType;
}

const CLOCK_FUNCTIONS: ReadonlyMap<string, ValueType> = new Map([
  ['now', 'datetime'],
  ['current_timestamp', 'datetime'],
  ['current_date', 'date'],
  ['current_time', 'time'],
]);

function takes({ parameters, variadic }: Signature, count: number): boolean {
  return variadic ? count >= parameters.length - 1 : count === parameters.length;
}

function parameterAt({ parameters }: Signature, position: number): Signature['parameters'][number] {
  return parameters[Math.min(position, parameters.length - 1)];
}

function costOf(signature: Signature, operands: readonly Operand[]): number {
  return operands.reduce((total, operand, position) => {
    const parameter = parameterAt(signature, position);
    const cost = parameter === 'same' || parameter === 'any' ? 0 : coercionCost(operand, parameter);
    return total + (cost ?? Number.POSITIVE_INFINITY);
  }, 0);
}

/** `label` is what errors call it: `function UPPER`. */
export function applySignature(
  label: string,
  signatures: readonly Signature[],
  operands: readonly Operand[],
  at: Located,
): Application {
  const spell = ({ parameters, variadic }: Signature): string =>
    `(${parameters.join(', ').toUpperCase()}${variadic ? ', …' : ''})`;
  const hint = (): string => `It takes ${signatures.slice(0, 4).map(spell).join(' or ')}.`;
  const candidates = signatures.filter((signature) => takes(signature, operands.length));
  const needsOne = operands.length === 0 && candidates.every(({ returns }) => returns === 'same');
  if (candidates.length === 0 || needsOne) {
    throw invalidAt(at, `${label} cannot take ${operands.length} argument${operands.length === 1 ? '' : 's'}`, hint());
  }
  const costs = candidates.map((signature) => costOf(signature, operands));
  const lowestCost = Math.min(...costs);
  if (lowestCost === Number.POSITIVE_INFINITY) {
    const types = operands.map(({ type }) => type ?? 'null').join(', ');
    throw mismatchAt(at, `${label} cannot take (${types.toUpperCase()})`, hint());
  }
  const best = candidates[costs.indexOf(lowestCost)];
  const sharing = operands.filter((_, position) => parameterAt(best, position) === 'same');
  const sharedType = commonType(label, sharing, at);
  const args = operands.map((operand, position) => {
    const parameter = parameterAt(best, position);
    return parameter === 'any'
      ? settle(operand)
      : coerceFor(label, operand, parameter === 'same' ? sharedType : parameter, at);
  });
  return { args, type: best.returns === 'same' ? sharedType : best.returns };
}

/** An entry of the function table that the syntax implies, such as `+` or `like`. */
export function bindOperator(
  name: string,
  operands: readonly Operand[],
  at: Located,
  label = `operator ${name}`,
): Expression {
  const { args, type } = applySignature(label, signaturesOf(name) ?? [], operands, at);
  return call(name, args, type);
}

function clock(type: ValueType, unit: Unit): Expression {
  return cast(
    unit.input('NOW()', 'datetime', ({ nowMs }) => nowMs),
    type,
    'explicit',
  );
}

export function bindFunction(syntax: Call, operands: readonly Operand[], unit: Unit): Operand {
  const { name } = syntax;
  const label = `function ${name.toUpperCase()}`;
  const clockType = CLOCK_FUNCTIONS.get(name);
  if (clockType && operands.length > 0) throw invalidAt(syntax, `${label} takes no arguments`);
  if (clockType) return clock(clockType, unit);
  if (!FUNCTION_NAMES.includes(name)) {
    const known = [...FUNCTION_NAMES, ...CLOCK_FUNCTIONS.keys()].map((candidate) => candidate.toUpperCase());
    throw notFound('function', { text: name.toUpperCase(), offset: syntax.offset }, known);
  }
  if (name === 'age' && operands.length === 1)
    return bindOperator(name, [clock('date', unit), ...operands], syntax, label);
  // Seconds since 1970 have a fraction, and a signature's result cannot depend on an argument's value.
  const [unitName] = operands;
  const isEpoch = name === 'extract' && unitName?.kind === 'flexible' && /^epoch$/i.test(String(unitName.value));
  const bound = bindOperator(isEpoch ? 'date_part' : name, operands, syntax, label);
  // COALESCE(NULL, NULL) is as free of a type as NULL is.
  const isUntyped = signaturesOf(name)?.[0].returns === 'same' && operands.every(isNullLiteral);
  return isUntyped ? operands[0] : bound;
}
