/** Seeing and stopping sessions. Anyone but an administrator of the server knows only of their own user's. */
import { ANONYMOUS_USER } from '@syndrdb/model';
import type { SessionReport } from '@syndrdb/protocol';
import type { Name } from '@syndrdb/syndrql';
import { notFound } from '../located-error.ts';
import { listResult, messageResult, type Result } from '../results/result.ts';
import type { StatementRun } from '../session/statement-run.ts';
import { allSessions, orderGateways } from './gateways.ts';

async function visibleSessions(run: StatementRun): Promise<SessionReport[]> {
  const { services, id, userId } = run.session;
  const { isServerAdmin } = await run.latestRights();
  // Anonymous callers share a user, but are strangers to each other.
  const isOwn = (other: SessionReport): boolean =>
    userId === ANONYMOUS_USER ? other.session_id === id : other.userId === userId;
  return (await allSessions(services)).filter((other) => isServerAdmin || isOwn(other));
}

async function sessionNamed(run: StatementRun, id: Name): Promise<SessionReport> {
  const found = (await visibleSessions(run)).find(({ session_id }) => session_id === id.text);
  if (!found) throw notFound('session', id, []);
  return found;
}

export async function showSessions(run: StatementRun, id?: Name): Promise<Result> {
  const sessions = id ? [await sessionNamed(run, id)] : await visibleSessions(run);
  return listResult(sessions.map(({ userId: _, ...shown }) => shown));
}

export async function cancelSession(run: StatementRun, id: Name): Promise<Result> {
  const { session_id: sessionId, state } = await sessionNamed(run, id);
  await orderGateways(run.session.services, { kind: 'cancelStatement', sessionId });
  const outcome = state === 'active' ? 'had its statement cancelled' : 'was running no statement';
  return messageResult(`Session '${sessionId}' ${outcome}`, { session_id: sessionId });
}

export async function invalidateSession(run: StatementRun, id: Name): Promise<Result> {
  const { session_id: sessionId } = await sessionNamed(run, id);
  await orderGateways(run.session.services, { kind: 'endSessions', sessionIds: [sessionId], askerId: run.session.id });
  return messageResult(`Session '${sessionId}' invalidated`, { session_id: sessionId });
}
