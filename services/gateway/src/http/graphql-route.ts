/** `/graphql`, as the GraphQL-over-HTTP specification has it. */
import { Readable } from 'node:stream';
import {
  DatabaseError,
  type ErrorDetails,
  GRAPHQL_PREFIX,
  type GraphqlAnswer,
  parseExactJson,
} from '@syndrdb/protocol';
import { z } from 'zod';
import { bytesInPieces, PIECE_CHARACTERS } from '../tcp/long-text.ts';
import type { Caller } from './callers.ts';
import type { Exchange } from './exchange.ts';
import { HttpFailure, statusOf } from './failure.ts';
import { forwardedJson, JsonText } from './forwarded-json.ts';

const OWN_TYPE = 'application/graphql-response+json';
const JSON_TYPE = 'application/json';

const OBJECT = z
  .custom<object>((value) =>
    value instanceof JsonText ? value.text.startsWith('{') : typeof value === 'object' && !Array.isArray(value),
  )
  .nullish();
const PARAMETERS = z.looseObject({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: OBJECT,
  extensions: OBJECT,
});

/** The one that the client weighs highest, or lists first; plain JSON for a client that takes anything. */
function mediaTypeFor(accept = '*/*'): string | undefined {
  const ranges = accept.split(',').map((item, position) => {
    const [range, ...parameters] = item.split(';').map((part) => part.trim().toLowerCase());
    return { range, position, weight: Number(parameters.find((part) => part.startsWith('q='))?.slice(2) ?? 1) };
  });
  const offers = [JSON_TYPE, OWN_TYPE].flatMap((type) => {
    const closest = [type, 'application/*', '*/*']
      .flatMap((name) => ranges.filter(({ range }) => range === name))
      .at(0);
    return closest && closest.weight > 0 ? [{ ...closest, type }] : [];
  });
  return offers.sort((left, right) => right.weight - left.weight || left.position - right.position).at(0)?.type;
}

function parametersInUrl(exchange: Exchange): object {
  const json = (name: string): unknown => {
    try {
      return parseExactJson(exchange.parameter(name) || 'null');
    } catch {
      throw new HttpFailure(400, `${name} is not valid JSON`);
    }
  };
  const [query, operationName] = [exchange.parameter('query'), exchange.parameter('operationName') || undefined];
  return { query, operationName, variables: json('variables'), extensions: json('extensions') };
}

/** A request that did not run is an error of HTTP too; but to a client of plain JSON, only where it can act on the status. */
function statusFor({ data, failure }: GraphqlAnswer, mediaType: string): number {
  if (data !== undefined || !failure) return 200;
  if (failure.code === 'ERR_PROTOCOL') return 405;
  return mediaType === JSON_TYPE && statusOf(failure) === 400 ? 200 : statusOf(failure);
}

export function graphqlFailureBody({ code, message, hint }: ErrorDetails): string {
  const shownCode = code === 'ERR_AUTHENTICATION' ? 'AUTHENTICATION_REQUIRED' : code.replace('ERR_', '');
  return JSON.stringify({
    errors: [{ message: hint ? `${message}. ${hint}` : message, extensions: { code: shownCode } }],
  });
}

export async function answerGraphql(exchange: Exchange, caller: Caller): Promise<void> {
  const { request, reply, context } = exchange;
  if (!context.settings.graphqlEnabled)
    throw new HttpFailure(404, 'GraphQL is not enabled: start the server with --graphql');
  const mediaType = mediaTypeFor(request.headers.accept);
  if (!mediaType) throw new HttpFailure(406, `the answer can only be ${OWN_TYPE} or ${JSON_TYPE}`);
  reply.type(`${mediaType}; charset=utf-8`);
  const isGet = request.method !== 'POST';
  const parameters = PARAMETERS.safeParse(isGet ? parametersInUrl(exchange) : await exchange.readJson(caller)).data;
  if (!parameters)
    throw new HttpFailure(
      400,
      'a request has a string "query", and may have "operationName" and an object "variables"',
    );
  const { query, operationName, variables } = parameters;
  const others = forwardedJson({ query, operationName, refusesMutations: isGet }).slice(0, -1);
  const text = `${GRAPHQL_PREFIX}${others},"variables":${forwardedJson(variables)}}`;

  const answer = await exchange.run(caller, undefined, { text, parameters: [] });
  if (answer.kind !== 'graphql') {
    const { code, message } = (answer as { error: ErrorDetails }).error;
    throw new DatabaseError(code, message);
  }
  const status = statusFor(answer, mediaType);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 405) reply.header('allow', 'POST');
  if (status === 429) reply.header('retry-after', JSON.parse(answer.errors ?? '')[0].extensions.retryAfter);
  const members = [answer.data && `"data":${answer.data}`, answer.errors && `"errors":${answer.errors}`];
  const body = `{${members.filter((member) => member).join(',')}}`;
  const isLong = body.length > PIECE_CHARACTERS;
  await reply.code(status).send(isLong ? Readable.from(await bytesInPieces([body], context.host.clock)) : body);
}
