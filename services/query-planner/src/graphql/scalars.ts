/** Values between GraphQL and the database. Resolvers pass stored values up, and these scalars write them out. */
import { convertExactly, type FieldType, formatValue, toInt, type Value } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import {
  GraphQLBoolean,
  GraphQLError,
  GraphQLFloat,
  GraphQLInt,
  GraphQLScalarType,
  GraphQLString,
  Kind,
  type ValueNode,
} from 'graphql';

const INT64_DIGITS_MAX = 19;
const INT32_MAX = 2 ** 31 - 1;

/** JSON text that goes into the answer as it is, so that its numbers keep every digit. */
export class RawJson {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A large array or object from the variables, in the form in which it is stored. */
export class CompactJson extends RawJson {}

function writeLeaf(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return JSON.stringify(value) ?? 'null';
}

/** `onText` is told of the text as it grows, and may throw to stop it. */
export function writeJson(value: unknown, onText?: (length: number) => void): string {
  if (typeof value !== 'object' || value === null || value instanceof RawJson) {
    const text = writeLeaf(value);
    onText?.(text.length + 1);
    return text;
  }
  onText?.('{}'.length);
  if (Array.isArray(value)) return `[${value.map((item) => writeJson(item, onText)).join(',')}]`;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${writeJson(key, onText)}:${writeJson(member, onText)}`).join(',')}}`;
}

function jsonOf(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return new RawJson(node.value);
    case Kind.NULL:
      return null;
    case Kind.LIST:
      return node.values.map((item) => jsonOf(item, variables));
    case Kind.OBJECT:
      return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, jsonOf(value, variables)]));
    case Kind.VARIABLE:
      return variables?.[node.name.value] ?? null;
    default:
      return node.value;
  }
}

function temporalScalar(name: string, type: FieldType, example: string): GraphQLScalarType {
  const parseValue = (value: unknown): unknown => {
    if (typeof value === 'string' && convertExactly(value, 'string', type) !== undefined) return value;
    throw new GraphQLError(`${name} must be text such as "${example}".`);
  };
  return new GraphQLScalarType({ name, description: `ISO 8601 text, such as "${example}".`, parseValue });
}

function parseInt64(value: unknown): unknown {
  const isWhole =
    typeof value === 'bigint' || Number.isSafeInteger(value) || (typeof value === 'string' && /^-?\d+$/.test(value));
  const parsed =
    isWhole && String(value).replace(/^-?0*/, '').length <= INT64_DIGITS_MAX
      ? toInt(BigInt(value as string))
      : undefined;
  if (parsed === undefined) throw new GraphQLError('Int64 must be a whole number that fits 64 bits.');
  return parsed;
}

const INT64 = new GraphQLScalarType({
  name: 'Int64',
  description: 'A 64-bit integer. It is answered as a JSON number, and taken as a number or a string of digits.',
  parseValue: parseInt64,
  parseLiteral: (node) => parseInt64(node.kind === Kind.INT || node.kind === Kind.STRING ? node.value : undefined),
});

/** A long whole number in the variables is read as a bigint, which the stock Float refuses. */
const FLOAT = new GraphQLScalarType({
  ...GraphQLFloat.toConfig(),
  parseValue: (value) => GraphQLFloat.parseValue(typeof value === 'bigint' ? Number(value) : value),
});

export const DATE_TIME = temporalScalar('DateTime', 'datetime', '2025-01-15T10:30:00Z');
export const JSON_SCALAR = new GraphQLScalarType({
  name: 'JSON',
  description: 'Any JSON value.',
  parseValue: (value) => value,
  parseLiteral: jsonOf,
});

const SCALARS: Readonly<Record<FieldType, GraphQLScalarType>> = {
  string: GraphQLString,
  int: GraphQLInt,
  float: FLOAT,
  bool: GraphQLBoolean,
  datetime: DATE_TIME,
  date: temporalScalar('Date', 'date', '2025-01-15'),
  time: temporalScalar('Time', 'time', '10:30:00'),
  json: JSON_SCALAR,
  blob: GraphQLString,
};

export function scalarFor(type: FieldType, hasInt64: boolean): GraphQLScalarType {
  return type === 'int' && hasInt64 ? INT64 : SCALARS[type];
}

/** A stored value, as its scalar answers it. */
export function outputOf(value: Value, type: FieldType, hasInt64: boolean): unknown {
  if (value === null || type === 'string' || type === 'float' || type === 'bool') return value;
  if (type === 'json') return new RawJson(value as string);
  if (type !== 'int') return formatValue(value, type);
  if (hasInt64 || ((value as number) <= INT32_MAX && (value as number) >= -INT32_MAX - 1)) return value;
  throw new DatabaseError(
    'ERR_INVALID_VALUE',
    `${value} does not fit the 32-bit Int: turn on the setting graphqlInt64`,
  );
}
