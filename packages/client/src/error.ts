import type { ErrorCode, ErrorReply } from '@syndrdb/protocol';

/** The server's codes, and one for a connection that could not be made or was lost. */
export type SyndrErrorCode = ErrorCode | 'ERR_CONNECTION';

type Details = Pick<ErrorReply, 'line' | 'column' | 'hint' | 'retryable'> & ErrorOptions;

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

  constructor(code: SyndrErrorCode, message: string, details: Details = {}) {
    super(message, details);
    this.code = code;
    this.line = details.line;
    this.column = details.column;
    this.hint = details.hint;
    this.retryable = details.retryable === true;
  }
}
