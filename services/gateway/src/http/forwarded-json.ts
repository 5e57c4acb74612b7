/** JSON from a request, as text again for the planner. */
import { stringify } from 'lossless-json';
import { HttpFailure } from './failure.ts';

/** Above any `maxNestingDepth`, and well within the stack. */
const DEPTH_MAX = 512;

/** An array or an object that was checked, and is too large to be made into objects. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function check(value: unknown, depth: number): void {
  // It would be written as null.
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new HttpFailure(400, 'a number in the request is too large', 'ERR_INVALID_PARAMETER');
  if (typeof value !== 'object' || value === null) return;
  if (depth > DEPTH_MAX) throw new HttpFailure(400, 'the request is nested too deeply', 'ERR_LIMIT_EXCEEDED');
  for (const member of Object.values(value)) check(member, depth + 1);
}

export function forwardedJson(value: unknown): string {
  if (value instanceof JsonText) return value.text;
  check(value, 0);
  return stringify(value) ?? 'null';
}
