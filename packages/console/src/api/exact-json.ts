/** JSON in which an integer too long for a number stays as its digits, and is written back as them. */

interface RawNumber {
  readonly rawJSON: string;
}

declare global {
  interface JSON {
    rawJSON(text: string): RawNumber;
    isRawJSON(value: unknown): value is RawNumber;
  }
}

const MAY_HOLD_LONG_INTEGER = /[:,[]\s*-?\d{16}/;

export type Row = Readonly<Record<string, unknown>>;

function keepDigits(_key: string, value: unknown, context?: { source: string }): unknown {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  if (!context) throw new Error('This browser would round the 64-bit integers in the reply: use a newer one.');
  return JSON.rawJSON(context.source);
}

/** A reviver makes parsing several times slower, so it runs only where it may be needed. */
export function parseJson(text: string): unknown {
  return JSON.parse(text, MAY_HOLD_LONG_INTEGER.test(text) ? keepDigits : undefined);
}

export function isNumber(value: unknown): boolean {
  return typeof value === 'number' || JSON.isRawJSON?.(value) === true;
}

export function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumber(value);
}

export function textOf(value: unknown, indent?: number): string {
  return typeof value === 'string' ? value : (JSON.stringify(value, null, indent) ?? '');
}
