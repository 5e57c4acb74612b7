/**
 * Pipelined writes. Run one by one, each would wait for its own log flush; so a run of them goes in one transaction,
 * with a savepoint each, and all are answered after its commit. If that loses a conflict they are run singly instead.
 */
import { type Cancellation, type Command, DatabaseError, type ErrorDetails, hasCode } from '@syndrdb/protocol';
import { MEBIBYTE } from '@syndrdb/runtime';
import type { Result } from '../results/result.ts';
import type { Step } from '../statements/statement-table.ts';
import type { Transaction } from '../transaction/transaction.ts';
import type { Session } from './session.ts';
import { readCommand, reportFailure, StatementRun } from './statement-run.ts';

/** A group ends at any of these, so that its first reply is not held back long, and it is seldom in a conflict. */
const GROUP_BYTES_MAX = 4 * MEBIBYTE;
const GROUP_DURATION_MAX_MS = 20;
/** A member is read without a pause. */
const COMMAND_LENGTH_MAX = 32 * 1024;
const PARAMETERS_LENGTH_MAX = 128 * 1024;

export type Outcome = { readonly result: Result } | { readonly error: ErrorDetails };

interface Member {
  readonly run: StatementRun;
  readonly step: Step & { readonly needs: 'read' | 'write' | 'schema' };
  readonly kind: string;
}

/** Undefined unless the command is one well-formed write. Whatever is wrong with it is reported when it runs alone. */
function memberFor(command: Command, session: Session, cancellation: Cancellation): Member | undefined {
  const parametersLength = command.parameters.reduce((total, parameter) => total + parameter.length + 1, 0);
  if (command.text.length > COMMAND_LENGTH_MAX || parametersLength > PARAMETERS_LENGTH_MAX) return undefined;
  let run: StatementRun | undefined;
  try {
    const read = readCommand(command, session);
    if (read.statements.length !== 1) return undefined;
    run = new StatementRun(session, read.statements[0], read, cancellation);
    const step = run.step();
    if (step.needs === 'write') return { run, step, kind: read.statements[0].kind };
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
  }
  run?.abandon();
  return undefined;
}

/** Undefined if it should be tried again alone, since sharing may be what made it fail. */
async function runMember({ run, step, kind }: Member, transaction: Transaction): Promise<Outcome | undefined> {
  const savepoint = transaction.savepoint();
  try {
    return { result: await step.run(run.contextIn(transaction)) };
  } catch (error) {
    transaction.rollBackTo(savepoint);
    if (hasCode(error, 'ERR_LIMIT_EXCEEDED', 'ERR_UNAVAILABLE', 'ERR_SNAPSHOT_TOO_OLD')) return undefined;
    return { error: reportFailure(error, run.text, run.session, kind) };
  } finally {
    run.end();
  }
}

/**
 * Runs as many of the commands from `start` on as can share a commit, and returns their outcomes: none if the first is
 * no write. After a conflict nothing has happened, and the result is the number of commands to run singly.
 */
export async function runWithSharedCommit(
  session: Session,
  commands: readonly Command[],
  start: number,
  cancellation: Cancellation,
): Promise<Outcome[] | number> {
  const { transactions, host } = session.services;
  const outcomes: Outcome[] = [];
  let transaction: Transaction | undefined;
  let member = memberFor(commands[start], session, cancellation);
  if (!member) return outcomes;
  const { kind } = member;
  try {
    transaction = await transactions.begin(session.control.isolation, false, cancellation);
    const endMs = host.clock.monotonicMs() + GROUP_DURATION_MAX_MS;
    while (member) {
      const outcome = await runMember(member, transaction);
      if (outcome) outcomes.push(outcome);
      const next = commands[start + outcomes.length];
      const hasRoom = transaction.writes.sizeBytes < GROUP_BYTES_MAX && host.clock.monotonicMs() < endMs;
      member = outcome && next && hasRoom ? memberFor(next, session, cancellation) : undefined;
    }
    cancellation.throwIfCancelled();
    return (await transactions.commit(transaction)) ? outcomes : outcomes.length;
  } catch (thrown) {
    member?.run.abandon();
    const error = reportFailure(thrown, '', session, kind);
    return outcomes.length > 0 ? outcomes.map(() => ({ error })) : [{ error }];
  } finally {
    if (transaction) transactions.end(transaction);
  }
}
