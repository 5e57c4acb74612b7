/** JSON documents as rows, with a column for each key that any of them has. */
import { formatDatetime, isDatetimeInRange, isJsonArray, isJsonObject, type Json, parseJson } from '@syndrdb/model';
import { memberAt } from '../replies.ts';
import { digitsOf } from './cells.ts';
import type { Input } from './input.ts';
import { BracketSplitter, type JsonText, LineSplitter } from './json-splitters.ts';
import { type Source, type SourceRow, split } from './source.ts';

const COLUMNS_MAX = 4096;
const FLOAT_DIGITS_MAX = 17;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A number that neither an INT nor a FLOAT could hold becomes text, as it does in CSV. */
function parseExactly(text: string): Json | undefined {
  const json = parseJson(text);
  if (json === undefined || !/[\d.]{19}/.test(text)) return json;
  const exact = text.replace(STRING_OR_NUMBER, (token) => {
    const isLong = token[0] !== '"' && digitsOf(token).length > FLOAT_DIGITS_MAX;
    return isLong && typeof parseJson(token) === 'number' ? `"${token}"` : token;
  });
  return exact === text ? json : parseJson(exact);
}

const numberIn = (text: Json): Json => {
  const number = typeof text === 'string' ? parseJson(text) : undefined;
  return typeof number === 'number' || typeof number === 'bigint' ? number : text;
};

/** MongoDB's Extended JSON, by its wrapper's key. A decimal stays text, since a FLOAT could not hold its digits. */
const UNWRAPPERS: ReadonlyMap<string, (content: Json) => Json> = new Map<string, (content: Json) => Json>([
  ['$oid', (text) => text],
  ['$uuid', (text) => text],
  ['$numberDecimal', (text) => text],
  ['$numberLong', numberIn],
  ['$numberInt', numberIn],
  ['$numberDouble', numberIn],
  ['$binary', (content) => memberAt(content, 'base64') ?? content],
  ['$date', (time) => (typeof time === 'number' && isDatetimeInRange(time) ? formatDatetime(time) : time)],
]);

function unwrap(json: Json): Json {
  if (isJsonArray(json)) return json.map(unwrap);
  if (!isJsonObject(json)) return json;
  const members = [...json].map(([key, member]) => [key, unwrap(member)] as const);
  const unwrapper = members.length === 1 ? UNWRAPPERS.get(members[0][0]) : undefined;
  return unwrapper ? unwrapper(members[0][1]) : new Map(members);
}

function faultOf(text: string): string {
  try {
    JSON.parse(text);
    return 'it is not a JSON object, or has a number or nesting beyond the limits';
  } catch (error) {
    return `it is not valid JSON: ${(error as Error).message}`;
  }
}

export function jsonSource(input: Input, sample: string): Source {
  const [first, second = ''] = sample.trimStart().split('\n', 2);
  const isByLine = first.startsWith('{') && (first.trimEnd().endsWith('}') || second.startsWith('{'));
  const columns: string[] = [];
  const positions = new Map<string, number>();

  const rowOf = ({ line, text }: JsonText): SourceRow => {
    const document = parseExactly(text);
    const row = { line, text: isByLine ? text : text.replace(/[\r\n]\s*/g, ' '), cells: [] as Json[] };
    if (!isJsonObject(document)) return { ...row, fault: faultOf(text) };
    // Our own exports hold no wrappers, only data that may look like one.
    const mayBeWrapped = text.includes('"$') && !document.has('DocumentID');
    for (const [key, value] of document) {
      if (!positions.has(key)) positions.set(key, columns.push(key) - 1);
      row.cells[positions.get(key) as number] = mayBeWrapped ? unwrap(value) : value;
    }
    if (columns.length > COLUMNS_MAX) throw new Error(`the documents have over ${COLUMNS_MAX} different keys`);
    return row;
  };
  return {
    columns,
    heading: '',
    async *read(): AsyncIterable<SourceRow[]> {
      for await (const texts of split(input.text(), isByLine ? new LineSplitter() : new BracketSplitter()))
        yield texts.map(rowOf);
    },
  };
}
