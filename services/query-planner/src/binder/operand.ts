/**
 * A literal or a placeholder has no fixed type: `"2025-01-01"` is a date beside a DATE field and text beside a STRING.
 * So binding gives an operand, which is either a typed expression or a flexible value that its place will type.
 */
import { type CastMode, convertExactly, type Expression, isNumeric, type Value, type ValueType } from '@syndrdb/model';
import type { Literal, Located, Parameter } from '@syndrdb/syndrql';
import { call, constant } from '../expressions.ts';
import { LocatedError, mismatchAt } from '../located-error.ts';
import { type Argument, convertArgument, describeValue, showValue } from './arguments.ts';
import type { Unit } from './unit.ts';

/** Words a mismatch, given a description such as `STRING value 'thirty'`. */
export type Complaint = (described: string) => string;

export interface Flexible {
  readonly kind: 'flexible';
  /** The type that it looks like; undefined for NULL. */
  readonly type: ValueType | undefined;
  /** Bare text from the wire: a string unless its place needs something else. */
  readonly isText: boolean;
  /** Known for a literal. */
  readonly value?: Value;
  as(type: ValueType, complain: Complaint): Expression;
}

export type Operand = Expression | Flexible;

export function literalValueAs(literal: Literal, type: ValueType, complain: Complaint): Value {
  if (literal.type === 'null') return null;
  if (literal.type === 'float' && literal.digits !== undefined && (type === 'int' || type === 'string')) {
    const exact = convertExactly(literal.digits, 'string', type);
    if (exact !== undefined) return exact;
    const hint = /\.\d*[1-9]/.test(literal.digits) ? undefined : 'That is an integer overflow: an INT has 64 bits.';
    throw mismatchAt(literal, complain(`the number ${showValue(literal.digits, 'string')}`), hint);
  }
  const value = convertExactly(literal.value, literal.type, type);
  if (value === undefined) throw mismatchAt(literal, complain(describeValue(literal.value, literal.type)));
  return value;
}

export function flexibleLiteral(literal: Literal): Flexible {
  return {
    kind: 'flexible',
    type: literal.type === 'null' ? undefined : literal.type,
    isText: false,
    value: literal.value,
    as: (type, complain) => constant(literalValueAs(literal, type, complain), type),
  };
}

function argumentAs(argument: Argument, parameter: Parameter, type: ValueType, complain: Complaint): Value {
  const value = convertArgument(argument, type);
  if (value !== undefined) return value;
  const { value: given, type: givenType = 'string', form } = argument;
  const described = describeValue(given, form === 'text' ? 'string' : givenType);
  throw mismatchAt(parameter, `${complain(described)} (parameter $${parameter.index + 1})`);
}

export function flexibleParameter(parameter: Parameter, unit: Unit): Flexible {
  const { index } = parameter;
  const example = unit.args[index];
  if (!example) throw new LocatedError(parameter, 'ERR_INVALID_PARAMETER', `no value for parameter $${index + 1}`);
  const as = (type: ValueType, complain: Complaint): Expression =>
    unit.hasConstantArguments
      ? constant(argumentAs(example, parameter, type, complain), type)
      : unit.input(`$${index + 1}`, type, ({ args }) => argumentAs(args[index], parameter, type, complain));
  return { kind: 'flexible', type: example.type, isText: example.form === 'text', as };
}

export function isNullLiteral(operand: Operand): boolean {
  return operand.kind === 'flexible' && operand.value === null;
}

/** The operand where nothing says what type it should have. */
export function settle(operand: Operand): Expression {
  if (operand.kind !== 'flexible') return operand;
  const type = operand.isText ? 'string' : (operand.type ?? 'string');
  return operand.as(type, (described) => `${described} is not a ${type.toUpperCase()}`);
}

export function cast(operand: Expression, type: ValueType, mode: CastMode): Expression {
  return operand.type === type ? operand : { kind: 'cast', type, mode, operand };
}

function widens(from: ValueType, to: ValueType): boolean {
  return (from === 'int' && to === 'float') || (from === 'date' && to === 'datetime');
}

/** A JSON number may have a fraction, so FLOAT is the better guess. */
const JSON_COSTS: Partial<Record<ValueType, number>> = {
  float: 2,
  string: 3,
  int: 4,
  bool: 4,
  datetime: 4,
  date: 5,
  time: 5,
};

/** How far-fetched it is to use the operand as `type`: 0 for not at all, undefined for impossible. */
export function coercionCost(operand: Operand, type: ValueType): number | undefined {
  if (operand.type === undefined || operand.type === type) return 0;
  if (widens(operand.type, type)) return 1;
  if (operand.type === 'json') return JSON_COSTS[type];
  if (operand.kind !== 'flexible') return undefined;
  if (operand.isText && type === 'string') return 2;
  if (operand.type !== 'string') return undefined;
  if (type === 'interval' || type === 'json') return 3;
  return operand.value === undefined || convertExactly(operand.value, 'string', type) !== undefined ? 2 : undefined;
}

/** The operand as `type`, where a function or a clause needs that type. */
export function coerce(operand: Operand, type: ValueType, at: Located, complain: Complaint): Expression {
  if (operand.kind === 'flexible') {
    if (type === 'interval' && operand.type === 'string') return call('interval', [settle(operand)], type);
    // A long integer has no exact FLOAT, and arithmetic wants the nearest.
    const isRounded = operand.type === 'int' && type === 'float' && typeof operand.value !== 'number';
    return isRounded ? cast(operand.as('int', complain), type, 'explicit') : operand.as(type, complain);
  }
  if (operand.type === type || widens(operand.type, type)) return cast(operand, type, 'explicit');
  if (type === 'json') return cast(operand, type, 'exact');
  if (operand.type === 'json' && JSON_COSTS[type]) return cast(operand, type, 'orNull');
  throw mismatchAt(at, complain(`a value of type ${operand.type.toUpperCase()}`));
}

export function coerceFor(what: string, operand: Operand, type: ValueType, at: Located): Expression {
  return coerce(operand, type, at, (described) => `${what} needs ${type.toUpperCase()}, not ${described}`);
}

export function areComparable(left: ValueType, right: ValueType): boolean {
  return left === right || widens(left, right) || widens(right, left);
}

/** The one type that the branches of a CASE, the arguments of COALESCE or a column of a UNION share. */
export function commonType(what: string, operands: readonly Operand[], at: Located): ValueType {
  const isAdaptable = (operand: Operand): boolean =>
    operand.kind === 'flexible' && (operand.type === 'string' || operand.isText);
  let common: ValueType | undefined;
  for (const { type } of operands.filter((operand) => !isAdaptable(operand))) {
    if (type === undefined || type === common || common === 'json') continue;
    if (common === undefined || type === 'json' || widens(common, type)) common = type;
    else if (!widens(type, common)) {
      throw mismatchAt(at, `${what} cannot mix ${common.toUpperCase()} and ${type.toUpperCase()}`);
    }
  }
  const hasFraction = operands.some(({ type }) => type === 'float');
  return common && isNumeric(common) && hasFraction ? 'float' : (common ?? 'string');
}
