/**
 * JSON values are held as text. This module turns that text into a tree and back without the losses of `JSON.parse`:
 * integers keep 64 bits, keys keep their order, and no key is special.
 */
import { noteAllocation } from './allocation.ts';
import { toInt } from './value.ts';

export type Json = null | boolean | number | bigint | string | readonly Json[] | JsonObject;
export type JsonObject = ReadonlyMap<string, Json>;

/** Deeper text is refused, so that every recursive walk of a tree is safe. */
export const JSON_DEPTH_MAX = 1000;

/** A shorter text's tree is small whatever its shape. */
const MEASURED_LENGTH_MIN = 2 ** 14;
/** What each adds to a tree, and to printing it. */
const BYTES_BY_MARK: Readonly<Record<string, number>> = { ',': 48, ':': 96, '[': 192, '{': 256 };

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORDS: readonly (readonly [string, Json])[] = [
  ['true', true],
  ['false', false],
  ['null', null],
];

class JsonReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  readWhole(): Json {
    const value = this.#readValue(0);
    if (this.#peek() !== undefined) throw new SyntaxError('text after the value');
    return value;
  }

  #readValue(depth: number): Json {
    if (depth > JSON_DEPTH_MAX) throw new SyntaxError('nested too deeply');
    if (this.#peek() === '"') return this.#readString();
    if (this.#take('[')) return this.#readList(']', () => this.#readValue(depth + 1));
    if (this.#take('{')) return new Map(this.#readList('}', () => this.#readMember(depth + 1)));
    for (const [word, value] of WORDS) if (this.#take(word)) return value;
    return this.#readNumber();
  }

  #readList<Item>(closer: string, readItem: () => Item): Item[] {
    const items: Item[] = [];
    if (this.#take(closer)) return items;
    do items.push(readItem());
    while (this.#take(','));
    if (!this.#take(closer)) throw new SyntaxError(`expected ${closer}`);
    return items;
  }

  #readMember(depth: number): [string, Json] {
    if (this.#peek() !== '"') throw new SyntaxError('expected a key');
    const key = this.#readString();
    if (!this.#take(':')) throw new SyntaxError('expected :');
    return [key, this.#readValue(depth)];
  }

  #readString(): string {
    const start = this.#at++;
    while (this.#at < this.#text.length && this.#text[this.#at] !== '"') {
      this.#at += this.#text[this.#at] === '\\' ? 2 : 1;
    }
    const value: string = JSON.parse(this.#text.slice(start, ++this.#at));
    if (!isWellFormed(value)) throw new SyntaxError('lone surrogate');
    return value;
  }

  #readNumber(): number | bigint {
    NUMBER.lastIndex = this.#at;
    const match = NUMBER.exec(this.#text);
    const value = Number(match?.[0]);
    if (!match || !Number.isFinite(value)) throw new SyntaxError('expected a value');
    this.#at = NUMBER.lastIndex;
    const isLongInteger = !match[1] && !match[2] && !Number.isSafeInteger(value);
    return isLongInteger ? (toInt(BigInt(match[0])) ?? value) : value + 0;
  }

  #take(token: string): boolean {
    this.#peek();
    if (!this.#text.startsWith(token, this.#at)) return false;
    this.#at += token.length;
    return true;
  }

  #peek(): string | undefined {
    while (this.#at < this.#text.length && ' \t\r\n'.includes(this.#text[this.#at])) this.#at++;
    return this.#text[this.#at];
  }
}

function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text);
}

/** A tree can be a hundred times the size of its text. */
function treeBytesOf(text: string): number {
  let bytes = 2 * text.length;
  if (text.length < MEASURED_LENGTH_MIN) return bytes;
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
    return new JsonReader(text).readWhole();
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
