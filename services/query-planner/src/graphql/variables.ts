/**
 * The variables of a large request. graphql-js coerces variables in one go, so here they are cut into short pieces by
 * their types, and it is given one piece at a time. A large JSON value is never made into objects at all.
 */
import { compactJsonSteps, type Steps, visitJsonParts } from '@syndrdb/model';
import { parseExactJson } from '@syndrdb/protocol';
import {
  coerceInputValue,
  type DocumentNode,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLSchema,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  type OperationDefinitionNode,
  type TypeNode,
  typeFromAST,
} from 'graphql';
import { checkedValue, checkNesting, LARGE_LENGTH_MIN } from './document.ts';
import { refusal } from './errors.ts';
import { CompactJson, JSON_SCALAR } from './scalars.ts';

/** As many as a command can have parameters. */
const LISTED_ITEMS_MAX = 2 ** 20;
const SHOWN_LENGTH_MAX = 200;
const JSON_TYPE: TypeNode = { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: JSON_SCALAR.name } };

type Path = readonly (string | number)[];

function invalid([variable, ...rest]: Path, problem: string): Error {
  const place = rest.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  const shown = problem.length > SHOWN_LENGTH_MAX ? `${problem.slice(0, SHOWN_LENGTH_MAX)}…` : problem;
  return refusal(
    'GRAPHQL_VALIDATION_FAILED',
    `Variable "$${variable}" got an invalid value${place && ` at "${variable}${place}"`}; ${shown}`,
  );
}

class Coercion {
  readonly #depthMax: number;
  #itemCount = 0;

  constructor(depthMax: number) {
    this.#depthMax = depthMax;
  }

  *coerce(text: string, type: GraphQLInputType, path: Path): Steps<unknown> {
    yield;
    const isLarge = text.length >= LARGE_LENGTH_MIN && (text.startsWith('[') || text.startsWith('{'));
    if (!isLarge)
      return this.#coerced(checkedValue(parseExactJson(` ${text} `), path.length, this.#depthMax), type, path);
    checkNesting(path.length, this.#depthMax);
    const nullable = getNullableType(type);
    if (isListType(nullable)) {
      return text.startsWith('[')
        ? yield* this.#listOf(text, nullable.ofType, path)
        : [yield* this.coerce(text, nullable.ofType, path)];
    }
    if (isInputObjectType(nullable) && text.startsWith('{')) return yield* this.#objectOf(text, nullable, path);
    if (nullable !== JSON_SCALAR) throw invalid(path, `Expected type "${nullable}".`);
    const json = yield* compactJsonSteps(text, this.#depthMax - path.length + 1);
    if (json === undefined) throw invalid(path, `Expected JSON that nests within maxNestingDepth = ${this.#depthMax}.`);
    return new CompactJson(json);
  }

  #coerced(value: unknown, type: GraphQLInputType, path: Path): unknown {
    return coerceInputValue(value, type, (inner, _, error) => {
      throw invalid([...path, ...inner], error.message);
    });
  }

  *#listOf(text: string, itemType: GraphQLInputType, path: Path): Steps<unknown[]> {
    const items: string[] = [];
    yield* visitJsonParts(text, (item) => {
      items.push(item);
      if (++this.#itemCount <= LISTED_ITEMS_MAX) return;
      throw refusal(
        'COMPLEXITY_EXCEEDED',
        `The lists in a request's variables can have at most ${LISTED_ITEMS_MAX} items.`,
      );
    });
    const values: unknown[] = [];
    for (const item of items) values.push(yield* this.coerce(item, itemType, [...path, values.length]));
    return values;
  }

  *#objectOf(text: string, type: GraphQLInputObjectType, path: Path): Steps<object> {
    const fields = type.getFields();
    const members = new Map<string, string>();
    yield* visitJsonParts(text, (item, key) => {
      if (!fields[key]) throw invalid(path, `Field "${key}" is not defined by type "${type}".`);
      members.set(key, item);
    });
    const values: Record<string, unknown> = Object.create(null);
    for (const { name, type: fieldType, defaultValue } of Object.values(fields)) {
      const member = members.get(name);
      if (member !== undefined) values[name] = yield* this.coerce(member, fieldType, [...path, name]);
      else if (defaultValue !== undefined) values[name] = defaultValue;
      else if (fieldType !== getNullableType(fieldType))
        throw invalid(path, `Field "${name}" of required type "${fieldType}" was not provided.`);
    }
    return values;
  }
}

/**
 * `text` is a JSON object, and the operation is valid. The document that comes back declares the given variables as JSON,
 * which graphql-js passes through as they are.
 */
export function* coerceVariables(
  text: string,
  operation: OperationDefinitionNode,
  document: DocumentNode,
  schema: GraphQLSchema,
  depthMax: number,
): Steps<{ document: DocumentNode; variableValues: Record<string, unknown> }> {
  const declared = new Map(
    operation.variableDefinitions?.map((definition) => [definition.variable.name.value, definition]),
  );
  const given = new Map<string, string>();
  const coercion = new Coercion(depthMax);
  const variableValues: Record<string, unknown> = Object.create(null);
  try {
    yield* visitJsonParts(text, (item, name) => void (declared.has(name) && given.set(name, item)));
    for (const [name, definition] of declared) {
      const item = given.get(name);
      if (item === undefined) continue;
      variableValues[name] = yield* coercion.coerce(item, typeFromAST(schema, definition.type) as GraphQLInputType, [
        name,
      ]);
      declared.set(name, { ...definition, type: JSON_TYPE });
    }
  } catch (error) {
    throw error instanceof SyntaxError
      ? refusal('GRAPHQL_PARSE_FAILED', `The request is not valid JSON: ${error.message}`)
      : error;
  }
  const passing = { ...operation, variableDefinitions: [...declared.values()] };
  const definitions = document.definitions.map((definition) => (definition === operation ? passing : definition));
  return { document: { ...document, definitions }, variableValues };
}
