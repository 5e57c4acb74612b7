/** Every function and operator, by name. Each family has a table of its own. */
import type { ValueType } from '@syndrdb/model';
import { CONDITIONAL_FUNCTIONS } from './conditional.ts';
import { MATH_FUNCTIONS } from './math.ts';
import { OPERATORS } from './operators.ts';
import { matching, type Overload, type Signature } from './signature.ts';
import { TEMPORAL_FUNCTIONS } from './temporal.ts';
import { TEXT_FUNCTIONS } from './text.ts';

const NAMED = { ...CONDITIONAL_FUNCTIONS, ...MATH_FUNCTIONS, ...TEMPORAL_FUNCTIONS, ...TEXT_FUNCTIONS };
const OVERLOADS: ReadonlyMap<string, readonly Overload[]> = new Map(Object.entries({ ...NAMED, ...OPERATORS }));

/** Those that a user can call by name. */
export const FUNCTION_NAMES: readonly string[] = Object.keys(NAMED).sort();

/** Most preferred first. */
export function signaturesOf(name: string): readonly Signature[] | undefined {
  return OVERLOADS.get(name);
}

export function isVolatile(name: string): boolean {
  return OVERLOADS.get(name)?.[0].volatile === true;
}

export function overloadOf(name: string, types: readonly ValueType[]): Overload {
  return matching(name, OVERLOADS.get(name), types);
}
