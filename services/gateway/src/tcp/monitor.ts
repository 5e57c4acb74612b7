/** MONITOR: the rows of SHOW SESSIONS, again and again. The planner answers each time, so the user's rights apply. */
import {
  Cancellation,
  type Command,
  DatabaseError,
  type ErrorDetails,
  errorDetails,
  errorReply,
  hideGreetingCode,
  type SessionReport,
} from '@syndrdb/protocol';
import type { Clock } from '@syndrdb/runtime';
import { parseCommand, printStatement, type Statement, type StatementOf } from '@syndrdb/syndrql';
import type { Session } from '../session/session.ts';
import type { Output } from './output.ts';

/** Spares other commands a parse. What follows a comment is for the parser to find. */
const MONITOR_COMMAND = /^\s*(?:STOP\b|(?:[-/].*)?\bMONITOR\b)/is;
const COMMAND_LENGTH_MAX = 1024;
const DEFAULT_INTERVAL_MS = 1000;
const FIELDS: readonly (keyof SessionReport)[] = [
  'session_id',
  'username',
  'database',
  'state',
  'client_ip',
  'created_at',
  'last_activity',
  'current_query',
  'query_duration_ms',
  'transaction_id',
];

/** Undefined unless the command is one well-formed MONITOR or STOP MONITOR. The planner reports what is wrong with others. */
export function monitorStatement({ text }: Command): Statement | undefined {
  if (text.length > COMMAND_LENGTH_MAX || !MONITOR_COMMAND.test(text)) return undefined;
  try {
    const statements = parseCommand(text);
    const isMonitoring = statements.length === 1 && ['monitor', 'stopMonitor'].includes(statements[0].kind);
    return isMonitoring ? statements[0] : undefined;
  } catch {
    return undefined;
  }
}

export class Monitor {
  readonly #statement: StatementOf<'monitor'>;
  readonly #session: Session;
  readonly #output: Output;
  readonly #clock: Clock;
  #dueAtMs = 0;

  constructor(statement: StatementOf<'monitor'>, session: Session, output: Output, clock: Clock) {
    this.#statement = statement;
    this.#session = session;
    this.#output = output;
    this.#clock = clock;
  }

  get msUntilDue(): number {
    return this.#dueAtMs - this.#clock.monotonicMs();
  }

  /** Fails, having written nothing, if there is nothing to watch. */
  async start(): Promise<void> {
    const { id, intervalMs = DEFAULT_INTERVAL_MS } = this.#statement;
    await this.#rowsOf(id ? printStatement({ kind: 'show', subject: 'session', name: id }) : 'SHOW SESSIONS');
    const header = { type: id ? 'session' : 'sessions', interval_ms: intervalMs, fields: FIELDS };
    this.#output.write(`MONITOR:v1\n${JSON.stringify(header)}\n`);
  }

  async writeSnapshot(): Promise<void> {
    const { id, intervalMs = DEFAULT_INTERVAL_MS } = this.#statement;
    this.#dueAtMs = this.#clock.monotonicMs() + intervalMs;
    const rows = (await this.#rowsOf('SHOW SESSIONS')).filter((row) => !id || JSON.parse(row).session_id === id.text);
    this.#output.write(`SNAPSHOT:${this.#clock.nowMs()}\n[${hideGreetingCode(rows.join(','))}]\n`);
  }

  writeFailure(error: unknown): void {
    this.#output.write(`ERR:${hideGreetingCode(errorReply(errorDetails(error)))}\n`);
  }

  writeEnd(): void {
    this.#output.write('END:monitor_stopped\n');
  }

  async #rowsOf(text: string): Promise<string[]> {
    const session = this.#session;
    const cancellation = new Cancellation();
    const rows: string[] = [];
    let failure: ErrorDetails | undefined;
    if (session.needsOpening) await session.open(cancellation);
    for await (const part of session.execute([{ text, parameters: [] }], cancellation)) {
      if ('rows' in part) for (const row of part.rows) rows.push(row);
      if (part.kind === 'error') failure = part.error;
      if (part.kind !== 'rows') for (const change of part.changes ?? []) session.apply(change);
    }
    if (failure) throw new DatabaseError(failure.code, failure.message);
    return rows;
  }
}
