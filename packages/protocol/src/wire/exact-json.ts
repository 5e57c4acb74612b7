/** JSON in which an integer that a number would round becomes a bigint. Text that holds none takes the native parser. */
import { parse } from 'lossless-json';

const MAY_HOLD_LONG_INTEGER = /[[:,\s]-?\d{16,19}[\]},\s]/;
const LONE_STRING = /^\s*"/;

export function parseExactJson(text: string): unknown {
  return MAY_HOLD_LONG_INTEGER.test(text) && !LONE_STRING.test(text)
    ? parse(text, null, parseExactNumber)
    : JSON.parse(text);
}

/** Digits beyond 64 bits can only be a float's. */
function parseExactNumber(digits: string): number | bigint {
  const number = Number(digits);
  if (Number.isSafeInteger(number) || !/^-?\d+$/.test(digits)) return number;
  const integer = BigInt(digits);
  return BigInt.asIntN(64, integer) === integer ? integer : number;
}
