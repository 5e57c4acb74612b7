/** Every failure that a client can see is a `DatabaseError`. Its code says what the caller can do about it. */

/** `safe`: nothing happened, and trying again can succeed. `onlyIfIdempotent`: it may or may not have happened. */
type RetryAdvice = 'safe' | 'onlyIfIdempotent' | 'never';

const RETRY_ADVICE = {
  ERR_SYNTAX: 'never',
  ERR_NOT_FOUND: 'never',
  ERR_ALREADY_EXISTS: 'never',
  /** Well-formed, but against a rule of the language: an ambiguous name, a missing CONFIRMED. */
  ERR_INVALID_STATEMENT: 'never',
  ERR_INVALID_PARAMETER: 'never',
  ERR_TYPE_MISMATCH: 'never',
  /** A value that cannot be computed: overflow, division by zero. */
  ERR_INVALID_VALUE: 'never',
  ERR_REQUIRED_FIELD: 'never',
  ERR_UNIQUE_VIOLATION: 'never',
  ERR_FOREIGN_KEY_VIOLATION: 'never',
  ERR_TRIGGER: 'never',
  ERR_DATABASE_LOCKED: 'never',
  ERR_MIGRATION: 'never',
  /** A backup could not be written, or cannot be used. */
  ERR_BACKUP: 'never',
  ERR_TRANSACTION_STATE: 'never',
  ERR_TRANSACTION_ABORTED: 'never',
  ERR_TRANSACTION_CONFLICT: 'safe',
  ERR_SNAPSHOT_TOO_OLD: 'safe',
  ERR_COMMIT_UNKNOWN: 'onlyIfIdempotent',
  ERR_LIMIT_EXCEEDED: 'never',
  ERR_TOO_MANY_CONNECTIONS: 'safe',
  ERR_TIMEOUT: 'never',
  ERR_CANCELLED: 'never',
  ERR_DISK_FULL: 'never',
  /** What the statement must read has changed on disk, and no other storage node could answer. */
  ERR_DATA_DAMAGED: 'never',
  /** The statement was planned on an index whose build then failed. Another attempt does without it. */
  ERR_INDEX_INVALID: 'safe',
  ERR_RATE_LIMITED: 'safe',
  /** A service that the statement needs is away or shutting down. */
  ERR_UNAVAILABLE: 'safe',
  ERR_AUTHENTICATION: 'never',
  ERR_PERMISSION_DENIED: 'never',
  ERR_PROTOCOL: 'never',
  ERR_INTERNAL: 'never',
} as const satisfies Record<string, RetryAdvice>;

export type ErrorCode = keyof typeof RETRY_ADVICE;

/** A place in a command's text. Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface ErrorContext {
  readonly position?: Position;
  /** A sentence that says what would help. */
  readonly hint?: string;
}

/** An error as plain data, for crossing between services. */
export interface ErrorDetails extends ErrorContext {
  readonly code: ErrorCode;
  readonly message: string;
}

export class DatabaseError extends Error implements ErrorDetails {
  override readonly name = 'DatabaseError';
  readonly code: ErrorCode;
  readonly position?: Position;
  readonly hint?: string;

  constructor(code: ErrorCode, message: string, context: ErrorContext = {}) {
    super(message);
    this.code = code;
    this.position = context.position;
    this.hint = context.hint;
  }
}

export function isRetryable(code: ErrorCode): boolean {
  return RETRY_ADVICE[code] === 'safe';
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is DatabaseError {
  return error instanceof DatabaseError && codes.includes(error.code);
}

/** Anything but a `DatabaseError` is a fault of ours, and is reported as one. */
export function errorDetails(error: unknown): ErrorDetails {
  if (error instanceof DatabaseError) {
    return { code: error.code, message: error.message, position: error.position, hint: error.hint };
  }
  return { code: 'ERR_INTERNAL', message: `internal error: ${error instanceof Error ? error.message : error}` };
}

/** The refusal for passing a limit, which always names the setting that holds it. */
export function limitExceeded(what: string, setting: string, limit: number, context?: ErrorContext): DatabaseError {
  return new DatabaseError('ERR_LIMIT_EXCEEDED', `${what}: the limit is ${setting} = ${limit}`, context);
}
