/** GraphQL on the wire: a command with a prefix, and a reply without the usual envelope. */
import type { ErrorDetails } from '../errors.ts';
import { errorReply } from './replies.ts';

export const GRAPHQL_PREFIX = 'GRAPHQL::';

const PREFIXED = /^\s*GRAPHQL::/i;

export interface GraphqlPayload {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: Readonly<Record<string, unknown>> | null;
  /** Set for an HTTP GET, which must change nothing. */
  readonly refusesMutations?: boolean;
}

/** Both as JSON text. There is no `data` if the request was refused before it ran. */
export interface GraphqlAnswer {
  readonly data?: string;
  readonly errors?: string;
  /** Set when there is no data, or it is null. */
  readonly failure?: ErrorDetails;
}

/** What follows the prefix; undefined if the command is not GraphQL. */
export function graphqlRequestIn(command: string): string | undefined {
  const prefix = PREFIXED.exec(command)?.[0];
  return prefix === undefined ? undefined : command.slice(prefix.length);
}

export function graphqlReply({ data = 'null', errors = 'null', failure }: GraphqlAnswer): string {
  return `{"data":${data},"errors":${errors}${failure ? `,${errorReply(failure).slice(1)}` : '}'}`;
}
