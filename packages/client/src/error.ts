import type { ErrorCode, ErrorReply } from '@syndrdb/protocol';

/** The server's codes, and one for a connection that could not be made or was lost. */
export type SyndrErrorCode = ErrorCode | 'ERR_CONNECTION';

export interface GraphqlError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly locations?: readonly { readonly line: number; readonly column: number }[];
  readonly extensions: { readonly code: string; readonly [detail: string]: unknown };
}

type Details = Pick<ErrorReply, 'line' | 'column' | 'hint' | 'retryable'> &
  ErrorOptions & { readonly errors?: readonly GraphqlError[] };

/** Every failure that the driver reports, its own or the server's. */
export class SyndrError extends Error {
  override readonly name = 'SyndrError';
  readonly code: SyndrErrorCode;
  /** The place in the command's text, from 1. */
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string;
  /** Whether nothing was changed and trying again can succeed. */
  readonly retryable: boolean;
  /** All the errors of a GraphQL request that has no data. */
  readonly errors?: readonly GraphqlError[];

  constructor(code: SyndrErrorCode, message: string, details: Details = {}) {
    super(message, details);
    this.code = code;
    this.line = details.line;
    this.column = details.column;
    this.hint = details.hint;
    this.errors = details.errors;
    this.retryable = details.retryable === true;
  }
}
