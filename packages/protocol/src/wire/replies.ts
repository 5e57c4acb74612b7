/** The JSON of replies. Results arrive as JSON text already, so an envelope is joined, never serialised. */
import { type ErrorCode, type ErrorDetails, isRetryable } from '../errors.ts';
import { GREETING_CODE } from './markers.ts';

export interface ErrorReply {
  readonly error: string;
  readonly message: string;
  readonly status: 'error';
  readonly success: false;
  readonly code: ErrorCode;
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string;
  readonly retryable?: true;
}

/** To the microsecond. */
export function formatElapsed(elapsedMs: number): string {
  return String(Math.round(elapsedMs * 1000) / 1000);
}

/** What comes before the result, and after it. `extraKeys` is JSON members for the top level. */
export function successEnvelope(count: number, elapsedMs: number, extraKeys?: string): [string, string] {
  const extras = extraKeys ? `,${extraKeys}` : '';
  return [`{"ResultCount":${count},"Result":`, `,"ExecutionTimeMS":${formatElapsed(elapsedMs)}${extras}}`];
}

export function successReply(count: number, resultJson: string, elapsedMs: number, extraKeys?: string): string {
  const [opening, closing] = successEnvelope(count, elapsedMs, extraKeys);
  return opening + resultJson + closing;
}

/** The hint is repeated in the text because most clients show nothing else. */
export function errorReply({ code, message, position, hint }: ErrorDetails): string {
  const text = hint ? `${message}${/[.?!]$/.test(message) ? '' : '.'} ${hint}` : message;
  const reply: ErrorReply = {
    error: text,
    message: text,
    status: 'error',
    success: false,
    code,
    line: position?.line,
    column: position?.column,
    hint,
    retryable: isRetryable(code) || undefined,
  };
  return JSON.stringify(reply);
}

export function loginReply(sessionId: string): string {
  return JSON.stringify({ status: 'success', message: `Authentication successful - Session: ${sessionId}` });
}

/** Some drivers take any line that holds the greeting's code for the greeting. In JSON it can only be in a string. */
export function hideGreetingCode(json: string): string {
  return json.includes(GREETING_CODE) ? json.replaceAll(GREETING_CODE, '\\u00530001') : json;
}
