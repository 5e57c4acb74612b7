/** Errors as HTTP gives them. */
import { DatabaseError, type ErrorCode, type ErrorDetails } from '@syndrdb/protocol';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  ERR_AUTHENTICATION: 401,
  ERR_PERMISSION_DENIED: 403,
  ERR_TRANSACTION_CONFLICT: 409,
  ERR_RATE_LIMITED: 429,
  ERR_INTERNAL: 500,
  ERR_COMMIT_UNKNOWN: 500,
  ERR_UNAVAILABLE: 503,
  ERR_TOO_MANY_CONNECTIONS: 503,
  ERR_SNAPSHOT_TOO_OLD: 503,
  ERR_INDEX_INVALID: 503,
  ERR_DISK_FULL: 507,
  ERR_DATA_DAMAGED: 500,
};

/** A fault of the request as HTTP, which has a status of its own. */
export class HttpFailure extends DatabaseError {
  readonly status: number;

  constructor(status: number, message: string, code: ErrorCode = 'ERR_PROTOCOL') {
    super(code, message);
    this.status = status;
  }
}

export function statusOf(error: ErrorDetails): number {
  return error instanceof HttpFailure ? error.status : (STATUSES[error.code] ?? 400);
}
