/** A cursor is a running query that is paused between fetches. It holds its snapshot, and the one chunk it has begun. */
import { formatDatetime } from '@syndrdb/model';
import { Cancellation, DatabaseError, limitExceeded, type SessionChange } from '@syndrdb/protocol';
import type { Name, StatementOf } from '@syndrdb/syndrql';
import type { Needs } from '../access/needs.ts';
import type { BoundSelect } from '../binder/statement.ts';
import { alreadyExists, LocatedError, notFound, withoutPlace } from '../located-error.ts';
import type { PlannerServices } from '../planner-services.ts';
import { messageResult, type Result, type RowChunks, streamedResult } from '../results/result.ts';
import type { StatementContext } from '../statement-context.ts';
import { programOf, readerFor, selectedRows } from '../statements/data.ts';
import type { Transaction } from '../transaction/transaction.ts';
import type { StatementRun } from './statement-run.ts';

interface Cursor {
  readonly name: string;
  readonly query: string;
  readonly createdAtMs: number;
  /** Counts the session's cursors, so that a savepoint knows which came after it. */
  readonly number: number;
  readonly transaction: Transaction;
  readonly needs: Needs;
  readonly cancellation: Cancellation;
  readonly chunks: AsyncIterator<readonly string[]>;
  unsent: readonly string[];
  fetchedCount: number;
  stopIdleTimer: () => void;
}

export class Cursors {
  readonly #services: PlannerServices;
  readonly #cursors = new Map<string, Cursor>();
  readonly #lostNames: Set<string>;
  readonly #reportNames: () => void;
  #declaredCount = 0;

  /** `lostNames`: those that were open when the session's last planner went. */
  constructor(lostNames: readonly string[], services: PlannerServices, report: (change: SessionChange) => void) {
    this.#lostNames = new Set(lostNames);
    this.#reportNames = () => report({ kind: 'cursors', names: [...this.#cursors.keys()] });
    this.#services = services;
  }

  async declare(
    { name, query, end }: StatementOf<'declareCursor'>,
    text: string,
    outer: StatementContext,
  ): Promise<Result> {
    const { maxOpenCursorsPerSession: limit } = this.#services.settings;
    if (this.#cursors.has(name.text)) throw alreadyExists('cursor', name);
    if (this.#cursors.size >= limit) throw limitExceeded('too many open cursors', 'maxOpenCursorsPerSession', limit);
    const { transaction } = outer;
    const context = { ...outer, cancellation: new Cancellation() };
    const program = await programOf({ kind: 'select', query }, outer);
    const run = await program.start(outer, readerFor(outer));
    outer.cancellation.throwIfCancelled();
    const cursor: Cursor = {
      name: name.text,
      query: text.slice(query.offset, end),
      createdAtMs: this.#services.host.clock.nowMs(),
      number: this.#declaredCount++,
      transaction,
      needs: program.unit.needs,
      cancellation: context.cancellation,
      chunks: selectedRows(program.statement as BoundSelect, run, readerFor(context), context)[Symbol.asyncIterator](),
      unsent: [],
      fetchedCount: 0,
      stopIdleTimer: this.#startIdleTimer(name.text),
    };
    this.#services.transactions.snapshots.hold(transaction.snapshot);
    this.#cursors.set(name.text, cursor);
    this.#lostNames.delete(name.text);
    this.#reportNames();
    return messageResult(`Cursor '${name.text}' declared successfully`, { cursor_name: name.text });
  }

  async fetch(name: Name, count: number | 'all', run: StatementRun): Promise<Result> {
    const rights = await run.latestRights();
    const cursor = this.#get(name);
    cursor.needs.check(rights, cursor.transaction.snapshot.catalog);
    return streamedResult(this.#take(cursor, count === 'all' ? Number.POSITIVE_INFINITY : count, run.cancellation));
  }

  /** With no name, all of them. */
  close(name?: Name): Result {
    const closing = name ? [this.#get(name)] : [...this.#cursors.values()];
    for (const cursor of closing) this.#close(cursor.name);
    return messageResult(name ? `Cursor '${name.text}' closed successfully` : `${closing.length} cursor(s) closed`);
  }

  mark(): number {
    return this.#declaredCount;
  }

  /** Closes those declared in the transaction, since `mark`. */
  closeOf(transaction: Transaction | undefined, mark = 0): void {
    for (const cursor of this.#cursors.values())
      if (cursor.transaction === transaction && cursor.number >= mark) this.#close(cursor.name);
  }

  describe(): object[] {
    return [...this.#cursors.values()].map(({ name, query, createdAtMs, fetchedCount }) => ({
      name,
      statement: query,
      rows_fetched: fetchedCount,
      created_at: formatDatetime(createdAtMs),
    }));
  }

  #get(name: Name): Cursor {
    const cursor = this.#cursors.get(name.text);
    if (cursor) return cursor;
    if (this.#lostNames.has(name.text))
      throw new LocatedError(
        name,
        'ERR_UNAVAILABLE',
        `cursor '${name.text}' was lost with its query planner`,
        'Declare it again.',
      );
    const { code, message, hint } = notFound('cursor', name, this.#cursors.keys());
    throw new LocatedError(
      name,
      code,
      message,
      hint ?? 'A cursor ends with its transaction, on an error, or after cursorIdleTimeoutSeconds.',
    );
  }

  async *#take(cursor: Cursor, count: number, cancellation: Cancellation): RowChunks {
    cursor.stopIdleTimer();
    const stopListening = cancellation.onCancel((reason) => cursor.cancellation.cancel(reason));
    try {
      for (let wanted = count; wanted > 0; ) {
        if (cursor.unsent.length === 0) {
          const next = await cursor.chunks.next();
          if (next.done) break;
          cursor.unsent = next.value;
        }
        const rows = cursor.unsent.slice(0, wanted);
        cursor.unsent = cursor.unsent.slice(rows.length);
        cursor.fetchedCount += rows.length;
        wanted -= rows.length;
        yield rows;
      }
      // Closed under the fetch, the query would otherwise seem to have ended.
      cursor.cancellation.throwIfCancelled();
    } catch (error) {
      this.#close(cursor.name);
      throw withoutPlace(error);
    } finally {
      stopListening();
      if (this.#cursors.get(cursor.name) === cursor) cursor.stopIdleTimer = this.#startIdleTimer(cursor.name);
    }
  }

  #startIdleTimer(name: string): () => void {
    const { host, settings } = this.#services;
    return host.clock.after(settings.cursorIdleTimeoutSeconds * 1000, () => this.#close(name));
  }

  #close(name: string): void {
    const cursor = this.#cursors.get(name);
    if (!cursor) return;
    this.#cursors.delete(name);
    this.#reportNames();
    cursor.stopIdleTimer();
    cursor.cancellation.cancel(new DatabaseError('ERR_CANCELLED', `cursor '${name}' was closed`));
    cursor.chunks
      .return?.()
      .catch((error: unknown) => this.#services.host.logger.warn({ err: error }, 'a cursor did not close cleanly'));
    this.#services.transactions.snapshots.release(cursor.transaction.snapshot);
  }
}
