/** From a command's text to a request, and from its query to a syntax tree. */
import { type GraphqlPayload, limitExceeded, parseExactJson } from '@syndrdb/protocol';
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

function checkNesting(depth: number, depthMax: number): void {
  if (depth > depthMax) throw limitExceeded('nesting is too deep', 'maxNestingDepth', depthMax);
}

/** Its objects have no prototype, in which graphql-js would find an omitted field called `constructor`. */
export function checkedVariables(variables: object, depthMax: number): Record<string, unknown> {
  const copy = (value: unknown, depth: number): unknown => {
    if (typeof value === 'number' && !Number.isFinite(value))
      throw refusal('GRAPHQL_VALIDATION_FAILED', 'A number in the variables is too large.');
    if (typeof value !== 'object' || value === null) return value;
    checkNesting(depth, depthMax);
    return Array.isArray(value) ? value.map((item) => copy(item, depth + 1)) : copyMembers(value, depth);
  };
  const copyMembers = (object: object, depth: number): Record<string, unknown> => {
    const members: Record<string, unknown> = Object.create(null);
    for (const [key, member] of Object.entries(object)) members[key] = copy(member, depth + 1);
    return members;
  };
  return copyMembers(variables, 0);
}

export function parseDocument(query: string, depthMax: number): DocumentNode {
  try {
    const document = parse(query, { maxTokens: TOKENS_MAX });
    let [count, depth] = [0, 0];
    const nesting = { enter: (): void => checkNesting(++depth, depthMax), leave: (): void => void depth-- };
    visit(document, {
      ObjectValue: nesting,
      ListValue: nesting,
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
