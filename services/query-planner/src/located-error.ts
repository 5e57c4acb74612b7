/** Errors about a place in a statement. They carry an offset, which becomes a line and column where the text is known. */
import { DatabaseError, type ErrorCode } from '@syndrdb/protocol';
import { type Located, type Name, nearestName } from '@syndrdb/syndrql';

/** More than any name that can exist has. */
const SHOWN_NAME_LENGTH_MAX = 512;

export class LocatedError extends DatabaseError {
  readonly offset: number;

  constructor(at: Located, code: ErrorCode, message: string, hint?: string) {
    super(code, message, { hint });
    this.offset = at.offset;
  }
}

export function invalidAt(at: Located, message: string, hint?: string): LocatedError {
  return new LocatedError(at, 'ERR_INVALID_STATEMENT', message, hint);
}

export function mismatchAt(at: Located, message: string, hint?: string): LocatedError {
  return new LocatedError(at, 'ERR_TYPE_MISMATCH', `type mismatch: ${message}`, hint);
}

export function shownName({ text }: Name): string {
  return text.length > SHOWN_NAME_LENGTH_MAX
    ? `${text.slice(0, SHOWN_NAME_LENGTH_MAX).replace(/\p{Surrogate}$/u, '')}…`
    : text;
}

/** `where` continues the sentence: ` in bundle 'users'`. */
export function notFound(kind: string, name: Name, candidates: Iterable<string>, where = ''): LocatedError {
  const nearest = nearestName(name.text, candidates);
  const hint = nearest === undefined ? undefined : `Did you mean '${nearest}'?`;
  return new LocatedError(name, 'ERR_NOT_FOUND', `${kind} '${shownName(name)}' not found${where}`, hint);
}

export function alreadyExists(kind: string, name: Name, where = ''): LocatedError {
  return new LocatedError(name, 'ERR_ALREADY_EXISTS', `${kind} '${shownName(name)}' already exists${where}`);
}

/** For errors in stored text (a view, a trigger, a prepared statement), whose offsets mean nothing in the command. */
export function withoutPlace(error: unknown): unknown {
  return error instanceof LocatedError ? new DatabaseError(error.code, error.message, { hint: error.hint }) : error;
}
