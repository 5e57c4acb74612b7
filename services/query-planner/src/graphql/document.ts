/** From a command's text to a request, and from its query to a syntax tree. */

import { type Steps, visitJsonParts } from '@syndrdb/model';
import { type GraphqlPayload, limitExceeded, parseExactJson } from '@syndrdb/protocol';
import { type DocumentNode, type FragmentDefinitionNode, GraphQLError, Kind, parse } from 'graphql';
import { z } from 'zod';
import { Refusal, recoded, refusal } from './errors.ts';
import { checkText, checkTree, TOKENS_MAX } from './request-size.ts';
import { RawJson } from './scalars.ts';
import type { Fragments } from './selection.ts';

/** Finding an error's line reads all the text before it, and a request can have many errors. */
const LOCATED_LENGTH_MAX = 256 * 1024;
/** Shorter JSON is parsed in one go. */
export const LARGE_LENGTH_MIN = 64 * 1024;

const PAYLOAD = z.looseObject({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: z.custom<Record<string, unknown>>((value) => typeof value === 'object' && !Array.isArray(value)).nullish(),
  refusesMutations: z.boolean().optional(),
});

/** The variables of a large request stay text. */
export type Payload = Omit<GraphqlPayload, 'variables'> & {
  readonly variables?: GraphqlPayload['variables'] | RawJson;
};

/** Only the variables may be a large object. Any other large value stands as an array, which is refused. */
function* largeRequestOf(text: string): Steps<object> {
  const members = new Map<string, string>();
  yield* visitJsonParts(text, (item, key) => void (Object.hasOwn(PAYLOAD.shape, key) && members.set(key, item)));
  const request: Record<string, unknown> = {};
  for (const [key, item] of members) {
    if (item.length < LARGE_LENGTH_MIN || item.startsWith('"')) request[key] = parseExactJson(item);
    else request[key] = item.startsWith('{') ? new RawJson(item) : [];
  }
  return request;
}

/** Bare GraphQL never has a quote after its first brace. */
export function* readPayload(request: string): Steps<Payload> {
  const trimmed = request.trimEnd();
  const text = trimmed.endsWith(';') ? trimmed.slice(0, -1) : trimmed;
  if (!/^\s*\{\s*"/.test(text)) return { query: text };
  let json: unknown;
  try {
    json = text.length < LARGE_LENGTH_MIN ? parseExactJson(text) : yield* largeRequestOf(text);
  } catch (error) {
    throw refusal('GRAPHQL_PARSE_FAILED', `The request is not valid JSON: ${(error as Error).message}`);
  }
  const payload = PAYLOAD.safeParse(json).data;
  if (payload) return payload;
  throw refusal(
    'GRAPHQL_PARSE_FAILED',
    'The request must have a string "query", and may have "operationName" and an object "variables".',
  );
}

export function checkNesting(depth: number, depthMax: number): void {
  if (depth > depthMax) throw limitExceeded('nesting is too deep', 'maxNestingDepth', depthMax);
}

/** Its objects have no prototype, in which graphql-js would find an omitted field called `constructor`. */
export function checkedValue(value: unknown, depth: number, depthMax: number): unknown {
  if (typeof value === 'number' && !Number.isFinite(value))
    throw refusal('GRAPHQL_VALIDATION_FAILED', 'A number in the variables is too large.');
  if (typeof value !== 'object' || value === null) return value;
  checkNesting(depth, depthMax);
  if (Array.isArray(value)) return value.map((item) => checkedValue(item, depth + 1, depthMax));
  const members: Record<string, unknown> = Object.create(null);
  for (const [key, member] of Object.entries(value)) members[key] = checkedValue(member, depth + 1, depthMax);
  return members;
}

export function* parseDocument(query: string, depthMax: number): Steps<DocumentNode> {
  try {
    checkText(query);
    const document = parse(query, { maxTokens: TOKENS_MAX, noLocation: query.length > LOCATED_LENGTH_MAX });
    yield;
    checkTree(document, (depth) => checkNesting(depth, depthMax));
    return document;
  } catch (error) {
    throw error instanceof GraphQLError ? new Refusal([recoded('GRAPHQL_PARSE_FAILED', error)]) : error;
  }
}

export function fragmentsOf({ definitions }: DocumentNode): Fragments {
  const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  for (const definition of definitions)
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  return fragments;
}
