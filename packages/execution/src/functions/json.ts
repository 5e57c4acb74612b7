/** Reading and building JSON values. */
import {
  equalityKey,
  formatAsJson,
  formatValue,
  type Int,
  isJsonArray,
  isJsonObject,
  JSON_DEPTH_MAX,
  type Json,
  noteAllocation,
  parseJson,
  printJson,
  type Value,
  type ValueType,
} from '@syndrdb/model';
import { checkStringLength, invalidValue } from '../failures.ts';
import { type Overload, strict, strictCall } from './signature.ts';

function textOrNull(json: Json | undefined): Value {
  return json === undefined || json === null ? null : printJson(json);
}

export const JSON_GET: readonly Overload[] = [
  strict(['json', 'string'], 'json', (text: string, key: string) => {
    const json = parseJson(text);
    return isJsonObject(json) ? textOrNull(json.get(key)) : null;
  }),
  strict(['json', 'int'], 'json', (text: string, index: Int) => {
    const json = parseJson(text);
    return isJsonArray(json) ? textOrNull(json.at(Number(index))) : null;
  }),
];

/** A member of an array, or a substring of a JSON string. */
export const JSON_CONTAINS: Overload = {
  parameters: ['json', 'any'],
  returns: 'bool',
  compile: (args, [, type]) =>
    strictCall(args, (text: string, sought: Value) => {
      const json = parseJson(text);
      if (typeof json === 'string') return type === 'string' && json.includes(sought as string);
      const wanted = equalityKey(formatAsJson(sought, type), 'json');
      return isJsonArray(json) && json.some((item) => printJson(item, true) === wanted);
    }),
};

/** Refuses what could not be read back. */
export function enclose(opener: string, members: readonly string[], closer: string): string {
  checkStringLength(members.reduce((length, member) => length + member.length + 1, 1));
  const text = opener + members.join(',') + closer;
  const mayBeTooDeep = members.some((member) => member.length > 2 * JSON_DEPTH_MAX);
  if (mayBeTooDeep && parseJson(text) === undefined) {
    throw invalidValue(`JSON is nested more than ${JSON_DEPTH_MAX} deep`);
  }
  return text;
}

function memberOf(value: Value, type: ValueType): string {
  const text = formatAsJson(value, type);
  noteAllocation(text.length);
  return text;
}

function constructorOf(build: (values: readonly Value[], types: readonly ValueType[]) => string): Overload[] {
  const compile: Overload['compile'] = (args, types) => (row, parameters) =>
    build(
      args.map((arg) => arg(row, parameters)),
      types,
    );
  return [
    { parameters: ['any'], variadic: true, returns: 'json', compile },
    { parameters: [], returns: 'json', compile },
  ];
}

export const JSON_ARRAY: readonly Overload[] = constructorOf((values, types) => {
  const items = values.map((value, position) => memberOf(value, types[position]));
  return enclose('[', items, ']');
});

/** Of a repeated key, the last value counts. */
export const JSON_OBJECT: readonly Overload[] = constructorOf((values, types) => {
  const members = new Map<string, string>();
  for (let position = 0; position < values.length; position += 2) {
    if (values[position] === null) throw invalidValue('the key of a JSON object cannot be NULL');
    const key = memberOf(formatValue(values[position], types[position]), 'string');
    members.set(key, `${key}:${memberOf(values[position + 1], types[position + 1])}`);
  }
  return enclose('{', [...members.values()], '}');
});
