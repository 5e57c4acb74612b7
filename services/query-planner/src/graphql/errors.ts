/** Every error in an answer has a code in its extensions. One of the database's keeps its own, without `ERR_`. */
import { DatabaseError, type ErrorCode, type ErrorDetails, errorDetails, isRetryable } from '@syndrdb/protocol';
import { GraphQLError, type GraphQLErrorOptions, type GraphQLFormattedError } from 'graphql';

/** GraphQL's own codes, and what each is to a client that knows only those of SyndrQL. */
const WIRE_CODES = {
  GRAPHQL_PARSE_FAILED: 'ERR_SYNTAX',
  GRAPHQL_VALIDATION_FAILED: 'ERR_INVALID_STATEMENT',
  INVALID_FIELD: 'ERR_NOT_FOUND',
  COMPLEXITY_EXCEEDED: 'ERR_LIMIT_EXCEEDED',
  DEPTH_EXCEEDED: 'ERR_LIMIT_EXCEEDED',
  RATE_LIMIT_EXCEEDED: 'ERR_RATE_LIMITED',
  QUERY_TIMEOUT: 'ERR_TIMEOUT',
  AUTHENTICATION_REQUIRED: 'ERR_AUTHENTICATION',
  METHOD_NOT_ALLOWED: 'ERR_PROTOCOL',
} as const satisfies Record<string, ErrorCode>;

/** The placeholders are the resolvers' own, and mean nothing to the caller. */
const PLACEHOLDER = / \(parameter \$\d+\)$/;

export type GraphqlCode = keyof typeof WIRE_CODES;

/** The request is answered with these errors, and does not run. */
export class Refusal extends Error {
  readonly errors: readonly GraphQLError[];

  constructor(errors: readonly GraphQLError[]) {
    super(errors[0].message);
    this.errors = errors;
  }
}

export function coded(code: GraphqlCode, message: string, options: GraphQLErrorOptions = {}): GraphQLError {
  return new GraphQLError(message, { ...options, extensions: { code, ...options.extensions } });
}

export function refusal(code: GraphqlCode, message: string, details: Readonly<Record<string, unknown>> = {}): Refusal {
  return new Refusal([coded(code, message, { extensions: details })]);
}

/** An error of graphql-js, at the same place. */
export function recoded(code: GraphqlCode, { message, nodes, source, positions }: GraphQLError): GraphQLError {
  return coded(code, message, { nodes, source, positions });
}

/** One with neither a code nor a cause of ours is graphql-js refusing a value. */
export function detailsOf({ extensions, message, originalError, locations }: GraphQLError): ErrorDetails {
  const code: ErrorCode | undefined = WIRE_CODES[extensions.code as GraphqlCode];
  if (code) return { code, message, position: locations?.[0] };
  const isOurs = originalError && !(originalError instanceof GraphQLError);
  if (!isOurs) return { code: 'ERR_INVALID_VALUE', message };
  const details = errorDetails(originalError);
  return { ...details, message: details.message.replace(PLACEHOLDER, '') };
}

export function formatError(error: GraphQLError, isAnonymous: boolean): GraphQLFormattedError {
  if (error.extensions.code) return error.toJSON();
  const { code, message, hint } = detailsOf(error);
  const needsLogin = isAnonymous && code === 'ERR_PERMISSION_DENIED';
  const shownCode = needsLogin
    ? 'AUTHENTICATION_REQUIRED'
    : code === 'ERR_TIMEOUT'
      ? 'QUERY_TIMEOUT'
      : code.replace('ERR_', '');
  const extensions = { code: shownCode, ...(isRetryable(code) && { retryable: true }) };
  return { ...error.toJSON(), message: hint ? `${message}. ${hint}` : message, extensions };
}

export function errorsOf(thrown: unknown): readonly GraphQLError[] {
  if (thrown instanceof Refusal) return thrown.errors;
  const isTooDeep = thrown instanceof RangeError && thrown.message.includes('call stack');
  const originalError = isTooDeep
    ? new DatabaseError('ERR_LIMIT_EXCEEDED', 'the request is nested too deeply')
    : (thrown as Error);
  return [new GraphQLError(originalError.message, { originalError })];
}
