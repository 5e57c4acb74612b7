/**
 * JSON values are held as text. This module turns that text into a tree and back without the losses of `JSON.parse`:
 * integers keep 64 bits, keys keep their order, and no key is special.
 */
import { noteAllocation } from './allocation.ts';
import { JSON_DEPTH_MAX, JSON_MARKS, type JsonScalar, JsonScanner } from './json-scanner.ts';

export type Json = JsonScalar | readonly Json[] | JsonObject;
export type JsonObject = ReadonlyMap<string, Json>;

/** A shorter text's tree is small whatever its shape. */
const MEASURED_LENGTH_MIN = 2 ** 14;
/** What each adds to a tree, and to printing it. */
const BYTES_BY_MARK: Readonly<Record<string, number>> = { ',': 48, ':': 96, '[': 192, '{': 256 };

function readValue(scanner: JsonScanner, depth: number): Json {
  if (depth > JSON_DEPTH_MAX) throw new SyntaxError('nested too deeply');
  if (scanner.take(JSON_MARKS.openArray))
    return readList(scanner, JSON_MARKS.closeArray, () => readValue(scanner, depth + 1));
  if (!scanner.take(JSON_MARKS.openObject)) return scanner.readScalar();
  return new Map(readList(scanner, JSON_MARKS.closeObject, () => readMember(scanner, depth + 1)));
}

function readList<Item>(scanner: JsonScanner, closingMark: number, readItem: () => Item): Item[] {
  const items: Item[] = [];
  if (scanner.take(closingMark)) return items;
  do items.push(readItem());
  while (scanner.take(JSON_MARKS.comma));
  scanner.expect(closingMark);
  return items;
}

function readMember(scanner: JsonScanner, depth: number): [string, Json] {
  const key = scanner.readString();
  scanner.expect(JSON_MARKS.colon);
  return [key, readValue(scanner, depth)];
}

/** A tree can be a hundred times the size of its text. */
function treeBytesOf(text: string): number {
  let bytes = 2 * text.length;
  if (text.length < MEASURED_LENGTH_MIN || text.startsWith('"')) return bytes;
  for (let at = 0, isInString = false; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (character === '\\') at++;
    else if (!isInString && (character > '9' || character === ',')) bytes += BYTES_BY_MARK[character] ?? 0;
  }
  return bytes;
}

/** The tree of `text`, or undefined when it is not JSON. */
export function parseJson(text: string): Json | undefined {
  noteAllocation(treeBytesOf(text));
  try {
    const scanner = new JsonScanner(text);
    const json = readValue(scanner, 0);
    scanner.expect(JSON_MARKS.end);
    return json;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export function isJsonArray(json: Json | undefined): json is readonly Json[] {
  return Array.isArray(json);
}

export function isJsonObject(json: Json | undefined): json is JsonObject {
  return json instanceof Map;
}

/** Compact text. With `sortKeys`, equal trees give equal text. */
export function printJson(json: Json, sortKeys = false): string {
  if (isJsonArray(json)) return `[${json.map((item) => printJson(item, sortKeys)).join(',')}]`;
  if (isJsonObject(json)) {
    const members = sortKeys ? [...json].sort(([left], [right]) => (left < right ? -1 : 1)) : [...json];
    return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${printJson(item, sortKeys)}`).join(',')}}`;
  }
  return typeof json === 'string' ? JSON.stringify(json) : String(json);
}
