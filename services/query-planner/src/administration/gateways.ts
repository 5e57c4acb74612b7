/** Questions and orders for every gateway. One that is gone has no sessions, so it is passed over. */
import {
  type GatewayControl,
  type GatewayOrder,
  type GatewayReport,
  hasCode,
  type RateRefusal,
  type SessionReport,
  type TokenRequest,
} from '@syndrdb/protocol';
import type { PlannerServices } from '../planner-services.ts';
import type { Session } from '../session/session.ts';

async function onEach<Answer>(
  { cluster }: PlannerServices,
  call: (gateway: GatewayControl) => Promise<Answer>,
): Promise<Answer[]> {
  const answers = [...cluster.gateways()].map(async (gateway) => {
    try {
      return [await call(gateway)];
    } catch (error) {
      if (hasCode(error, 'ERR_UNAVAILABLE')) return [];
      throw error;
    }
  });
  return (await Promise.all(answers)).flat(1) as Answer[];
}

export function gatewayReports(services: PlannerServices): Promise<GatewayReport[]> {
  return onEach(services, (gateway) => gateway.report());
}

/** Undefined if the session's gateway took the tokens. */
export async function spendTokens(services: PlannerServices, request: TokenRequest): Promise<RateRefusal | undefined> {
  return (await onEach(services, (gateway) => gateway.spendTokens(request))).find((refusal) => refusal !== null);
}

export async function orderGateways(services: PlannerServices, order: GatewayOrder): Promise<void> {
  await onEach(services, (gateway) => gateway.obey(order));
}

/** Oldest first. */
export async function allSessions(services: PlannerServices): Promise<SessionReport[]> {
  const sessions = (await gatewayReports(services)).flatMap((report) => report.sessions);
  return sessions.sort((left, right) => Date.parse(left.created_at) - Date.parse(right.created_at));
}

export async function otherSessions(session: Session, isWanted: (other: SessionReport) => boolean): Promise<string[]> {
  const sessions = await allSessions(session.services);
  return sessions
    .filter((other) => other.session_id !== session.id && isWanted(other))
    .map((other) => other.session_id);
}

/** Closes their connections. Returns the sentence that says so. */
export async function endOtherSessions(session: Session, isWanted: (other: SessionReport) => boolean): Promise<string> {
  const sessionIds = await otherSessions(session, isWanted);
  await orderGateways(session.services, { kind: 'endSessions', sessionIds, askerId: session.id });
  return `${sessionIds.length} session(s) were terminated.`;
}
