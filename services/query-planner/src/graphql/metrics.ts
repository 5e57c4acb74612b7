import { Counter, Histogram, type Registry } from 'prom-client';

export interface GraphqlMetrics {
  readonly duration: Histogram<'role' | 'outcome'>;
  readonly complexity: Histogram;
  readonly depth: Histogram;
  readonly tokens: Counter<'role'>;
}

export function graphqlMetrics(registers: Registry[]): GraphqlMetrics {
  return {
    duration: new Histogram({
      name: 'syndrdb_graphql_duration_seconds',
      help: "Time to answer a GraphQL request, by the caller's role, and by success or the first error's code.",
      labelNames: ['role', 'outcome'],
      buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 1, 5, 30, 60],
      registers,
    }),
    complexity: new Histogram({
      name: 'syndrdb_graphql_complexity',
      help: 'Complexity scores of valid GraphQL requests.',
      buckets: [5, 10, 25, 50, 100, 250, 1000],
      registers,
    }),
    depth: new Histogram({
      name: 'syndrdb_graphql_depth',
      help: 'Levels of documents in valid GraphQL requests.',
      buckets: [1, 2, 3, 4, 5, 8],
      registers,
    }),
    tokens: new Counter({
      name: 'syndrdb_graphql_tokens_total',
      help: 'Rate-limit tokens that GraphQL requests have spent.',
      labelNames: ['role'],
      registers,
    }),
  };
}
