/** Runs a session's commands in order, and turns their results into the parts of replies. */
import { ANONYMOUS_USER } from '@syndrdb/model';
import {
  type Cancellation,
  type Command,
  DatabaseError,
  ENQ,
  graphqlRequestIn,
  type ReplyPart,
} from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import { discard, type Result } from '../results/result.ts';
import type { Session } from './session.ts';
import { type Outcome, runWithSharedCommit } from './shared-commit.ts';
import { readCommand, reportFailure, StatementRun } from './statement-run.ts';

/** For a command that held no statement, there is no outcome. */
function lastPart(outcome: Outcome | undefined, session: Session, startMs: number): ReplyPart {
  const elapsedMs = session.services.host.clock.monotonicMs() - startMs;
  const changes = session.takeChanges();
  if (!outcome) return { kind: 'blank', elapsedMs, changes };
  if ('error' in outcome) return { kind: 'error', error: outcome.error, elapsedMs, changes };
  const { result } = outcome;
  return result.kind === 'rows'
    ? { kind: 'lastRows', rows: result.first, elapsedMs, changes }
    : { kind: 'value', count: result.count, json: result.json, extraKeys: result.extraKeys, elapsedMs, changes };
}

async function* leadingParts(
  first: readonly string[],
  rest: AsyncIterator<readonly string[]>,
): AsyncIterable<ReplyPart> {
  try {
    yield { kind: 'rows', rows: first };
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield { kind: 'rows', rows: next.value };
  } finally {
    await rest.return?.();
  }
}

/** Some statements need no rights, and a caller without a login or any right should not get to run those either. */
async function admitAnonymous(session: Session, cancellation: Cancellation): Promise<void> {
  const rights = session.rightsIn(await session.services.transactions.snapshots.latestCatalog(cancellation));
  if (!rights.sees({})) throw new DatabaseError('ERR_AUTHENTICATION', 'authentication required');
}

/** Its libraries are loaded when they are first needed. */
async function graphqlPart(request: string, session: Session, cancellation: Cancellation): Promise<ReplyPart> {
  const { clock } = session.services.host;
  const startMs = clock.monotonicMs();
  const { answerGraphql } = await import('../graphql/request.ts');
  const answer = await answerGraphql(request, session, cancellation);
  return { kind: 'graphql', ...answer, elapsedMs: clock.monotonicMs() - startMs };
}

const NO_MORE_ROWS: Result = { kind: 'rows', first: [] };

export async function* runCommands(
  session: Session,
  commands: readonly Command[],
  cancellation: Cancellation,
): AsyncIterable<ReplyPart> {
  const { clock } = session.services.host;
  const pacer = new Pacer(clock, cancellation);
  let singlesEnd = 0;
  session.control.noteBusy();
  for (let position = 0; position < commands.length; ) {
    const startMs = clock.monotonicMs();
    if (position >= singlesEnd && position + 1 < commands.length && !session.control.isOpen) {
      const shared = await runWithSharedCommit(session, commands, position, cancellation);
      if (typeof shared === 'number') singlesEnd = position + shared;
      else if (shared.length > 0) {
        position += shared.length;
        for (const outcome of shared) yield lastPart(outcome, session, startMs);
        continue;
      }
    }

    const command = commands[position++];
    const graphqlRequest = graphqlRequestIn(command.text);
    if (graphqlRequest !== undefined) {
      const part = await graphqlPart([graphqlRequest, ...command.parameters].join(ENQ), session, cancellation);
      if (position === commands.length) session.control.noteIdle();
      yield part;
      continue;
    }
    let outcome: Outcome | undefined;
    let kind: string | undefined;
    try {
      if (session.userId === ANONYMOUS_USER) await admitAnonymous(session, cancellation);
      const read = readCommand(command, session);
      for (const statement of read.statements) {
        kind = statement.kind;
        if (pacer.isDue()) await pacer.pause();
        const run = new StatementRun(session, statement, read, cancellation);
        try {
          const result = await run.start();
          outcome = { result };
          if (result.kind !== 'rows' || !result.rest) continue;
          if (statement === read.statements.at(-1)) yield* leadingParts(result.first, result.rest);
          else await discard(result);
          outcome = { result: NO_MORE_ROWS };
        } finally {
          run.end();
        }
      }
    } catch (error) {
      session.control.abort();
      outcome = { error: reportFailure(error, command.text, session, kind) };
    }
    if (position === commands.length) session.control.noteIdle();
    yield lastPart(outcome, session, startMs);
  }
}
