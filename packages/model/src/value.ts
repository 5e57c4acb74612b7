/**
 * A value is a JavaScript primitive and carries no tag: its type is known from the schema or the plan. Each value has
 * one representation, so within a type `===` and `Map` keys mean equality (but see `equalityKey` for JSON and intervals).
 *
 * | Type     | Representation                                                 |
 * |----------|----------------------------------------------------------------|
 * | string   | well-formed Unicode text                                       |
 * | int      | a number while it is a safe integer, a bigint only beyond that |
 * | float    | a finite number, never -0                                      |
 * | bool     | boolean                                                        |
 * | datetime | milliseconds since 1970 in UTC, in the years 1 to 9999         |
 * | date     | the datetime of its midnight, so the two compare directly      |
 * | time     | milliseconds since midnight                                    |
 * | json     | compact JSON text                                              |
 * | blob     | a string with one character, U+0000 to U+00FF, per byte        |
 * | interval | see `packInterval`; only expressions have this type            |
 */
export type Value = null | boolean | number | bigint | string;

export const FIELD_TYPES = ['string', 'int', 'float', 'bool', 'datetime', 'date', 'time', 'json', 'blob'] as const;

export type FieldType = (typeof FIELD_TYPES)[number];
export type ValueType = FieldType | 'interval';
export type Int = number | bigint;

const INT_MAX = 2n ** 63n - 1n;
const INT_MIN = -(2n ** 63n);
const SAFE_MAX = BigInt(Number.MAX_SAFE_INTEGER);

const TYPES_BY_NAME: ReadonlyMap<string, FieldType> = new Map<string, FieldType>([
  ...FIELD_TYPES.map((type): [string, FieldType] => [type, type]),
  ['text', 'string'],
  ['varchar', 'string'],
  ['integer', 'int'],
  ['bigint', 'int'],
  ['double', 'float'],
  ['real', 'float'],
  ['boolean', 'bool'],
  ['timestamp', 'datetime'],
]);

export const TYPE_NAMES: readonly string[] = [...TYPES_BY_NAME.keys()];

export function typeNamed(name: string): FieldType | undefined {
  return TYPES_BY_NAME.get(name.toLowerCase());
}

/** The one representation of a whole number, whether or not it fits 64 bits. */
export function narrowInt(value: bigint): Int {
  return value >= -SAFE_MAX && value <= SAFE_MAX ? Number(value) : value;
}

/** The INT with this value, or undefined when it needs more than 64 bits. */
export function toInt(value: bigint): Int | undefined {
  return value >= INT_MIN && value <= INT_MAX ? narrowInt(value) : undefined;
}

export function isNumeric(type: ValueType): boolean {
  return type === 'int' || type === 'float';
}

/** Lets the compiler prove that a `switch` handles every case. */
export function unreachable(value: never): never {
  throw new Error(`unhandled case: ${String((value as { kind?: unknown })?.kind ?? value)}`);
}
