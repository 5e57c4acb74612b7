/** The ways in which computing a value fails. */
import { noteAllocation } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { STRING_LENGTH_MAX } from './limits.ts';
import { spend } from './pacing/allowance.ts';

const QUOTED_LENGTH_MAX = 60;
const LAZY_LENGTH_MAX = 1024;
const SHARED_LENGTH_MAX = 256;
const START = /^/;

export function invalidValue(message: string, hint?: string): DatabaseError {
  return new DatabaseError('ERR_INVALID_VALUE', message, { hint });
}

/** A user's text, short enough for a message. */
export function quoted(text: string): string {
  if (text.length <= QUOTED_LENGTH_MAX) return `'${text}'`;
  return `'${text.slice(0, QUOTED_LENGTH_MAX).replace(/\p{Surrogate}$/u, '')}...'`;
}

/** Called before a string is built. */
export function checkStringLength(length: number): void {
  if (length > STRING_LENGTH_MAX) {
    throw new DatabaseError('ERR_LIMIT_EXCEEDED', `string too long: the limit is ${STRING_LENGTH_MAX} characters`);
  }
  spend(length);
  noteAllocation(2 * length);
}

/** V8 joins strings lazily, so a long one would take its room later, where nothing checks. A match makes it do so now. */
export function flatten(text: string): string {
  START.test(text);
  return text;
}

export function flattened(text: string): string {
  return text.length > LAZY_LENGTH_MAX ? flatten(text) : text;
}

/** V8 keeps a whole string alive for as long as a slice of it, where no budget sees it. So a much shorter result is copied. */
export function detached(text: string, sourceLength: number): string {
  return sourceLength > SHARED_LENGTH_MAX && sourceLength > 2 * text.length ? ` ${text}`.slice(1) : text;
}
