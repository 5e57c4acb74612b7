/** From a command's text to a request, and from its query to a syntax tree. */
import { type GraphqlPayload, parseExactJson } from '@syndrdb/protocol';
import { type DocumentNode, type FragmentDefinitionNode, GraphQLError, Kind, parse, visit } from 'graphql';
import { z } from 'zod';
import { Refusal, recoded, refusal } from './errors.ts';
import type { Fragments } from './selection.ts';

/** Neither parsing nor validation can pause, and validation compares fields in pairs. Bulk data belongs in variables. */
const TOKENS_MAX = 200_000;
const SELECTIONS_MAX = 1000;

const PAYLOAD = z.looseObject({
  query: z.string(),
  operationName: z.string().nullish(),
  variables: z.custom<Record<string, unknown>>((value) => typeof value === 'object' && !Array.isArray(value)).nullish(),
  refusesMutations: z.boolean().optional(),
});

/** Bare GraphQL never has a quote after its first brace. */
export function readPayload(request: string): GraphqlPayload {
  const text = request.trimEnd().replace(/;$/, '');
  if (!/^\s*\{\s*"/.test(text)) return { query: text };
  let json: unknown;
  try {
    json = parseExactJson(text);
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

export function parseDocument(query: string): DocumentNode {
  try {
    const document = parse(query, { maxTokens: TOKENS_MAX });
    let count = 0;
    visit(document, {
      SelectionSet({ selections }): void {
        count += selections.length;
      },
    });
    if (count <= SELECTIONS_MAX) return document;
    throw refusal('COMPLEXITY_EXCEEDED', `A request can have at most ${SELECTIONS_MAX} fields and fragments.`);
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
