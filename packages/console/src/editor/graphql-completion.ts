/** Follows the brackets before the cursor through the schema, to learn which fields or arguments can stand there. */
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { Api } from '../api/api.ts';

interface TypeReference {
  readonly kind: string;
  readonly name: string | null;
  readonly ofType?: TypeReference | null;
}

interface Member {
  readonly name: string;
  readonly type: TypeReference;
  readonly args?: readonly Member[];
}

export interface GraphqlSchema {
  readonly queryType: { readonly name: string };
  readonly mutationType: { readonly name: string } | null;
  readonly types: readonly { name: string; fields: Member[] | null; inputFields: Member[] | null }[];
}

interface Scope {
  readonly members: readonly Member[];
  /** The one last named, which the next bracket belongs to. */
  current?: Member;
}

const TOKEN = /#.*|"""[\s\S]*?"""|"(?:[^"\\]|\\.)*"|[$@]?\w+|[{}()]/g;
const INTROSPECTION = `{ __schema { queryType { name } mutationType { name } types { name
    fields { name type { ...T } args { name type { ...T } } } inputFields { name type { ...T } } } } }
  fragment T on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

export async function readGraphqlSchema(api: Api, signal: AbortSignal): Promise<GraphqlSchema | undefined> {
  return (await api.graphql<{ __schema: GraphqlSchema }>(INTROSPECTION, signal)).data?.__schema;
}

function printType({ kind, name, ofType }: TypeReference): string {
  if (!ofType) return name ?? '';
  return kind === 'LIST' ? `[${printType(ofType)}]` : `${printType(ofType)}!`;
}

function membersAfter(text: string, schema: GraphqlSchema): readonly Member[] | undefined {
  const membersOf = (typeName?: string): readonly Member[] => {
    const type = schema.types.find(({ name }) => name === typeName);
    return type?.fields ?? type?.inputFields ?? [];
  };
  const scopes: Scope[] = [];
  let namedType: string | undefined;
  let previous = '';
  for (const [token] of text.matchAll(TOKEN)) {
    const scope = scopes.at(-1);
    if (token === '{') {
      const fieldType = scope?.current && printType(scope.current.type).replace(/\W/g, '');
      scopes.push({ members: membersOf(namedType ?? (scope ? fieldType : schema.queryType.name)) });
      namedType = undefined;
    } else if (token === '(') scopes.push({ members: scope?.current?.args ?? [] });
    else if (token === '}' || token === ')') scopes.pop();
    else if (previous === 'on') namedType = token;
    else if (scope) scope.current = scope.members.find(({ name }) => name === token) ?? scope.current;
    else if (token === 'mutation') namedType = schema.mutationType?.name;
    previous = token;
  }
  return scopes.at(-1)?.members;
}

export function completeGraphql(context: CompletionContext, schema?: GraphqlSchema): CompletionResult | null {
  const { state, pos, explicit } = context;
  const from = context.matchBefore(/\w*/)?.from ?? pos;
  if (!schema || (from === pos && !explicit)) return null;
  if (['string', 'comment'].includes(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const members = membersAfter(state.sliceDoc(0, from), schema);
  const options = members?.map(({ name, type }) => ({ label: name, detail: printType(type) }));
  return { from, options: options ?? ['query', 'mutation', 'fragment'].map((label) => ({ label })) };
}
