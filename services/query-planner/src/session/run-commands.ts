/** Runs a session's commands in order, and turns their results into the parts of replies. */

import { ANONYMOUS_USER, type Steps, startResumable, Unfinished } from '@syndrdb/model';
import { Cancellation, type Command, DatabaseError, ENQ, graphqlRequestIn, type ReplyPart } from '@syndrdb/protocol';
import { Pacer, paced } from '@syndrdb/runtime';
import type { Statement } from '@syndrdb/syndrql';
import { discard, type Result } from '../results/result.ts';
import { isCached } from './command-cache.ts';
import type { Session } from './session.ts';
import { type Outcome, runWithSharedCommit } from './shared-commit.ts';
import { type ReadCommand, readCommand, reportFailure, StatementRun } from './statement-run.ts';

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
  const catalog = await session.services.transactions.snapshots.latestCatalog(cancellation);
  if (!session.rightsIn(catalog).seesIn(catalog, {}))
    throw new DatabaseError('ERR_AUTHENTICATION', 'authentication required');
}

/** Its libraries are loaded when they are first needed. */
async function graphqlPart(request: string, session: Session, cancellation: Cancellation): Promise<ReplyPart> {
  const { clock } = session.services.host;
  const startMs = clock.monotonicMs();
  const { answerGraphql } = await import('../graphql/request.ts');
  const answer = await answerGraphql(request, session, cancellation);
  return { kind: 'graphql', ...answer, elapsedMs: clock.monotonicMs() - startMs };
}

/** The time counts as the first statement's, and what would cancel that cancels this. */
async function finishReading(
  steps: Steps<ReadCommand>,
  session: Session,
  outer: Cancellation,
  startMs: number,
): Promise<ReadCommand> {
  const cancellation = new Cancellation();
  const stopListening = outer.onCancel((reason) => cancellation.cancel(reason));
  session.running = cancellation;
  session.deadline.watch(cancellation, startMs);
  try {
    return await new Pacer(session.services.host.clock, cancellation).finish(steps);
  } finally {
    session.deadline.lift(cancellation);
    stopListening();
  }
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
      const started = startResumable(() => readCommand(command, session));
      const isLong = started instanceof Unfinished;
      const read = isLong ? await finishReading(started.steps, session, cancellation, startMs) : started;
      const { statements } = read;
      for (let index = 0; index < statements.length; index++) {
        const statement = statements[index];
        kind = statement.kind;
        if (pacer.isDue()) await pacer.pause();
        // A statement's program lives as long as its tree, and those of a million statements would fill the heap.
        if (!isCached(command.text)) (statements as (Statement | undefined)[])[index] = undefined;
        const run = new StatementRun(
          session,
          statement,
          read,
          cancellation,
          isLong && index === 0 ? startMs : undefined,
        );
        try {
          const result = await run.start();
          outcome = { result };
          if (result.kind !== 'rows' || !result.rest) continue;
          if (index === statements.length - 1) yield* leadingParts(result.first, result.rest);
          else await discard(result);
          outcome = { result: NO_MORE_ROWS };
        } finally {
          run.end();
        }
      }
    } catch (error) {
      session.control.abort();
      outcome = {
        error: await paced(clock, new Cancellation(), () => reportFailure(error, command.text, session, kind)),
      };
    }
    if (position === commands.length) session.control.noteIdle();
    yield lastPart(outcome, session, startMs);
  }
}
