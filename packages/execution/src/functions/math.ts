/** Functions of numbers. Those that give a whole number keep the type of their argument. */
import type { Int } from '@syndrdb/model';
import { invalidValue } from '../failures.ts';
import { CALL_COST, spend } from '../pacing/allowance.ts';
import {
  checkedDivisor,
  checkedFloat,
  checkedInt,
  remainderOfFloats,
  remainderOfInts,
  subtractInts,
} from './arithmetic.ts';
import { type FunctionTable, type Overload, strict } from './signature.ts';

/** No double has a digit further from the decimal point than this. */
const PLACES_MAX = 400;

/** `digits` × 10^`exponent` cut to `places` decimals, in the same form. */
function cutDecimal(digits: bigint, exponent: number, places: Int, rounds: boolean): [bigint, number] {
  const dropped = Math.min(-Number(places) - exponent, 2 * PLACES_MAX);
  spend(CALL_COST + Math.max(dropped, 0));
  if (dropped <= 0) return [digits, exponent];
  const unit = 10n ** BigInt(dropped);
  const half = rounds ? unit / 2n : 0n;
  return [(digits < 0n ? digits - half : digits + half) / unit, exponent + dropped];
}

/** Works on the digits that the number is printed with, so 2.675 rounds to 2.68 although its double is a bit less. */
function toPlaces(rounds: boolean): Overload[] {
  return [
    strict(['int', 'int'], 'int', (value: Int, places: Int) => {
      const [digits, exponent] = cutDecimal(BigInt(value), 0, places, rounds);
      return checkedInt(digits * 10n ** BigInt(exponent));
    }),
    strict(['float', 'int'], 'float', (value: number, places: Int) => {
      const [mantissa, power] = value.toExponential().split('e');
      const [whole, fraction = ''] = mantissa.split('.');
      const [digits, exponent] = cutDecimal(BigInt(whole + fraction), Number(power) - fraction.length, places, rounds);
      return checkedFloat(Number(`${digits}e${exponent}`));
    }),
  ];
}

function toWhole(round: (value: number) => number): Overload[] {
  return [strict(['int'], 'int', (value: Int) => value), ofFloat(round)];
}

function ofFloat(apply: (value: number) => number): Overload {
  return strict(['float'], 'float', (value: number) => checkedFloat(apply(value)));
}

function logarithmic(value: number): number {
  if (value <= 0) throw invalidValue(`cannot take the logarithm of ${value === 0 ? 'zero' : 'a negative number'}`);
  return value;
}

function logarithm(base: number, value: number): number {
  const quotient = Math.log(logarithmic(value)) / checkedDivisor(Math.log(logarithmic(base)));
  // The division is inexact, which would show in LOG(10, 1000).
  const whole = Math.round(quotient);
  return checkedFloat(base ** whole === value ? whole : quotient);
}

function power(base: number, exponent: number): number {
  if (base === 0 && exponent < 0) throw invalidValue('zero raised to a negative power is undefined');
  if (base < 0 && !Number.isInteger(exponent)) {
    throw invalidValue('a negative number raised to a non-integer power has no real result');
  }
  return checkedFloat(base ** exponent);
}

function squareRoot(value: number): number {
  if (value < 0) throw invalidValue('cannot take the square root of a negative number');
  return Math.sqrt(value);
}

const CEILING = toWhole(Math.ceil);
const POWER = [strict(['float', 'float'], 'float', power)];
const NATURAL_LOGARITHM = ofFloat((value) => Math.log(logarithmic(value)));

export const MATH_FUNCTIONS: FunctionTable = {
  abs: [strict(['int'], 'int', (value: Int) => (value < 0 ? subtractInts(0, value) : value)), ofFloat(Math.abs)],
  sign: [strict(['int'], 'int', (value: Int) => Math.sign(Number(value))), ofFloat(Math.sign)],
  ceil: CEILING,
  ceiling: CEILING,
  floor: toWhole(Math.floor),
  round: [...toWhole((value) => Math.sign(value) * Math.round(Math.abs(value))), ...toPlaces(true)],
  trunc: [...toWhole(Math.trunc), ...toPlaces(false)],
  mod: [strict(['int', 'int'], 'int', remainderOfInts), strict(['float', 'float'], 'float', remainderOfFloats)],
  power: POWER,
  pow: POWER,
  sqrt: [ofFloat(squareRoot)],
  exp: [ofFloat(Math.exp)],
  ln: [NATURAL_LOGARITHM],
  log: [NATURAL_LOGARITHM, strict(['float', 'float'], 'float', logarithm)],
  log10: [ofFloat((value) => Math.log10(logarithmic(value)))],
  pi: [strict([], 'float', () => Math.PI)],
  random: [{ ...strict([], 'float', Math.random), volatile: true }],
};
