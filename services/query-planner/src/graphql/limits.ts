/** What a caller may ask for, by role: how big a request, how many in a minute, and for how long. */
import { ANONYMOUS_USER, type Schema } from '@syndrdb/model';
import type { Settings } from '@syndrdb/runtime';
import type { Rights } from '../access/rights.ts';
import { spendTokens } from '../administration/gateways.ts';
import type { Session } from '../session/session.ts';
import { refusal } from './errors.ts';
import type { Measure } from './measure.ts';

/** For everyone: introspection has no score, but fragments can multiply it like anything else. */
const EXPANDED_FIELDS_MAX = 2000;

export type Role = 'Anonymous' | 'User' | 'Admin';

export function roleOf({ userId }: Session, rights: Rights, { database }: Schema): Role {
  if (userId === ANONYMOUS_USER) return 'Anonymous';
  return rights.has('admin', { databaseId: database.id }) ? 'Admin' : 'User';
}

export function checkSize({ complexity, depth, breadth, fieldCount }: Measure, role: Role, settings: Settings): void {
  if (role !== 'Admin') {
    const maxDepth = settings[`graphql${role}MaxDepth`];
    const maxBreadth = settings[`graphql${role}MaxBreadth`];
    const maxComplexity = settings[`graphql${role}MaxComplexity`];
    const exceeds = (what: 'Depth' | 'Breadth' | 'Complexity', figure: number, max: number): string =>
      `Query ${what.toLowerCase()} ${figure} exceeds maximum ${max} (graphql${role}Max${what})`;
    if (settings.enableDepthLimit && depth > maxDepth)
      throw refusal('DEPTH_EXCEEDED', exceeds('Depth', depth, maxDepth), { depth, maxDepth });
    if (settings.enableComplexityLimit && complexity > maxComplexity)
      throw refusal('COMPLEXITY_EXCEEDED', exceeds('Complexity', complexity, maxComplexity), {
        complexity,
        maxComplexity,
        depth,
      });
    if (settings.enableDepthLimit && breadth > maxBreadth)
      throw refusal('COMPLEXITY_EXCEEDED', exceeds('Breadth', breadth, maxBreadth), { breadth, maxBreadth });
  }
  if (fieldCount > EXPANDED_FIELDS_MAX)
    throw refusal(
      'COMPLEXITY_EXCEEDED',
      `With its fragments spread, a request can have at most ${EXPANDED_FIELDS_MAX} fields.`,
    );
}

/** Every request costs one token, valid or not; this is what its schema changes cost beyond that. */
export function extraCost({ ddlCount }: Measure, role: Role, settings: Settings): number {
  return role === 'Admin' ? 0 : Math.max(0, ddlCount * settings[`graphql${role}DdlCost`] - 1);
}

/** The buckets are in the session's gateway, so that all of a user's connections to it share one. */
export async function pay(cost: number, role: Role, { id: sessionId, services }: Session): Promise<void> {
  const { settings, metrics } = services;
  if (role === 'Admin' || !settings.enableGraphqlRateLimit || cost === 0) return;
  const refused = await spendTokens(services, {
    sessionId,
    cost,
    tokensPerMinute: settings[`graphql${role}TokensPerMinute`],
  });
  if (refused)
    throw refusal('RATE_LIMIT_EXCEEDED', 'Rate limit exceeded. Please wait before making more requests.', {
      ...refused,
    });
  if (settings.enableQueryMonitoring) metrics.graphql.tokens.inc({ role: role.toLowerCase() }, cost);
}

export function timeLimitSeconds(role: Role, settings: Settings): number {
  const own = settings.enableQueryTimeout ? settings[`graphql${role}TimeoutSeconds`] : Number.POSITIVE_INFINITY;
  return Math.min(own, settings.queryTimeoutSeconds);
}
