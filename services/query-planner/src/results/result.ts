/** What a statement answers with, already as JSON text. */
import { stringify } from 'lossless-json';

/** Rows, a few at a time. */
export type RowChunks = AsyncIterable<readonly string[]>;

export type Result =
  | { readonly kind: 'value'; readonly count: number; readonly json: string; readonly extraKeys?: string }
  /** Whoever takes a result with `rest` must run it to its end, or call its `return`. */
  | { readonly kind: 'rows'; readonly first: readonly string[]; readonly rest?: AsyncIterator<readonly string[]> };

/** Like `JSON.stringify`, but for bigints too. */
export function toJson(value: unknown): string {
  return stringify(value) ?? 'null';
}

export function valueResult(value: unknown, count = 1): Result & { kind: 'value' } {
  return { kind: 'value', count, json: toJson(value) };
}

export function messageResult(message: string, details: object = {}): Result & { kind: 'value' } {
  return valueResult({ message, ...details });
}

export function listResult(rows: readonly unknown[]): Result {
  return { kind: 'rows', first: rows.map(toJson) };
}

/** Reads ahead, so that a short result is whole, and has failed if it will, before any of it is sent. */
export async function streamedResult(chunks: RowChunks): Promise<Result> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  if (first.done) return { kind: 'rows', first: [] };
  const second = await iterator.next();
  return second.done
    ? { kind: 'rows', first: first.value }
    : { kind: 'rows', first: [...first.value, ...second.value], rest: iterator };
}

/** Runs a result to its end for a caller that wants only its effects. */
export async function discard(result: Result): Promise<void> {
  if (result.kind !== 'rows' || !result.rest) return;
  while (!(await result.rest.next()).done);
}
