import { choice, integer, marked, type Setting, toggle } from './setting.ts';

function limit(initial: number, description: string): Setting<number> {
  return integer(initial, 1, 1_000_000_000, description);
}

function timeout(initial: number, whom: string): Setting<number> {
  return integer(initial, 1, 86_400, `Longest time that a request of ${whom} may run.`);
}

export const GRAPHQL_SETTINGS = {
  graphqlEnabled: marked({ flag: '--graphql' }, toggle(false, 'Whether GraphQL is served, over TCP and HTTP.')),
  graphqlInt64: toggle(false, 'Whether INT fields are the 64-bit scalar `Int64`, rather than the 32-bit `Int`.'),
  graphqlMaxDocuments: limit(100_000, 'Most documents in the answer to one request.'),
  enableComplexityLimit: toggle(true, 'Whether requests are refused for their complexity score.'),
  graphqlAnonymousMaxComplexity: limit(50, 'Highest score for an anonymous caller.'),
  graphqlUserMaxComplexity: limit(100, 'Highest score for a user who is not an administrator.'),
  enableDepthLimit: toggle(true, 'Whether requests are refused for their depth or breadth.'),
  graphqlAnonymousMaxDepth: limit(3, 'Most levels of documents for an anonymous caller.'),
  graphqlUserMaxDepth: limit(5, 'Most levels of documents for a user.'),
  graphqlAnonymousMaxBreadth: limit(25, 'Most fields in one selection for an anonymous caller.'),
  graphqlUserMaxBreadth: limit(50, 'Most fields in one selection for a user.'),
  enableGraphqlRateLimit: toggle(true, 'Whether requests cost tokens.'),
  graphqlRateAlgorithm: choice(
    ['token-bucket', 'time-bucket'],
    'Whether tokens come back steadily, or all at once each minute.',
  ),
  graphqlAnonymousTokensPerMinute: limit(30, 'Tokens for the anonymous callers of one address.'),
  graphqlUserTokensPerMinute: limit(60, 'Tokens for one user.'),
  graphqlAnonymousDdlCost: limit(5, 'Tokens that createDatabase or createBundle costs an anonymous caller.'),
  graphqlUserDdlCost: limit(3, 'Tokens that createDatabase or createBundle costs a user.'),
  enableQueryTimeout: toggle(true, 'Whether the three limits below apply, beside `queryTimeoutSeconds`.'),
  graphqlAnonymousTimeoutSeconds: timeout(5, 'an anonymous caller'),
  graphqlUserTimeoutSeconds: timeout(30, 'a user'),
  graphqlAdminTimeoutSeconds: timeout(60, 'an administrator'),
  enableQueryMonitoring: toggle(true, 'Whether requests are counted in the metrics, and expensive ones logged.'),
  graphqlExpensiveComplexity: limit(80, 'A request with this score, or one that takes `slowQueryMs`, is expensive.'),
};
