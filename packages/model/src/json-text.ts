/** JSON from text to text, in steps and without a tree, so that a document of millions of members holds up nobody. */
import { noteAllocation } from './allocation.ts';
import { JSON_DEPTH_MAX, JSON_MARKS, JsonScanner } from './json-scanner.ts';
import { inSteps, type Steps } from './steps.ts';
import { countWork } from './work.ts';

const CHARACTERS_PER_STEP = 16 * 1024;
const MEMBERS_PER_STEP = 2048;
const WORK_PER_CHARACTER = 2;
/** Short items are joined, which copies them. Long ones are concatenated, which does not, however deep they lie. */
const JOINED_LENGTH_MAX = 1024;
const MEMBER_BYTES = 128;
/** A map of a million keys takes long to grow, so the keys after the first so many are spread over several. */
const UNSPREAD_KEYS_MAX = 4096;
const KEY_MAP_COUNT = 61;
const HASHED_CHARACTERS_MAX = 16;

/** An object's members. A repeated key keeps its first place and takes its last value. */
class Members {
  texts: string[] = [];
  readonly #firstPlaces = new Map<string, number>();
  #laterPlaces?: Map<string, number>[];

  set(key: string, json: string): void {
    const places =
      this.#firstPlaces.size < UNSPREAD_KEYS_MAX || this.#firstPlaces.has(key) ? this.#firstPlaces : this.#spread(key);
    const place = places.get(key) ?? this.texts.length;
    places.set(key, place);
    this.texts[place] = `${key}:${json}`;
  }

  #spread(key: string): Map<string, number> {
    let hash = 0;
    for (let at = Math.max(0, key.length - HASHED_CHARACTERS_MAX); at < key.length; at++)
      hash = (31 * hash + key.charCodeAt(at)) % KEY_MAP_COUNT;
    this.#laterPlaces ??= Array.from({ length: KEY_MAP_COUNT }, () => new Map());
    return this.#laterPlaces[hash];
  }
}

/** The text of an array or an object, as its items become known. */
export class JsonContainer {
  readonly isObject: boolean;
  /** Of the object's member that comes next, as JSON text. */
  key = '';
  readonly #members?: Members;
  #text = '';
  #unjoined: string[] = [];

  constructor(isObject: boolean) {
    this.isObject = isObject;
    this.#members = isObject ? new Members() : undefined;
  }

  get closingMark(): number {
    return this.isObject ? JSON_MARKS.closeObject : JSON_MARKS.closeArray;
  }

  /** Whether `prepare` is needed before `close` is quick. */
  get isLarge(): boolean {
    return this.#members !== undefined && this.#members.texts.length > MEMBERS_PER_STEP;
  }

  add(json: string): void {
    if (!this.#members) this.#append(json);
    else {
      noteAllocation(MEMBER_BYTES);
      this.#members.set(this.key, json);
    }
  }

  *prepare(): Steps<void> {
    let count = 0;
    for (const member of this.#members?.texts ?? []) {
      this.#append(member);
      if (++count % MEMBERS_PER_STEP === 0) yield;
    }
    if (this.#members) this.#members.texts = [];
  }

  close(): string {
    if (this.#members) for (const member of this.#members.texts) this.#append(member);
    this.#join();
    return this.isObject ? `{${this.#text}}` : `[${this.#text}]`;
  }

  #append(item: string): void {
    if (item.length > JOINED_LENGTH_MAX) {
      this.#join();
      this.#concatenate(item);
    } else if (this.#unjoined.push(item) === MEMBERS_PER_STEP) this.#join();
  }

  #join(): void {
    if (this.#unjoined.length === 0) return;
    const joined = this.#unjoined.join(',');
    noteAllocation(2 * joined.length);
    this.#concatenate(joined);
    this.#unjoined = [];
  }

  #concatenate(items: string): void {
    this.#text = this.#text === '' ? items : `${this.#text},${items}`;
  }
}

class Compactor {
  /** Set at the end of the text. */
  result?: string;
  readonly #text: string;
  readonly #depthMax: number;
  readonly #scanner: JsonScanner;
  readonly #open: JsonContainer[] = [];
  /** Whether a value has just ended, so that a comma or a closing mark is due. */
  #isAfterValue = false;

  constructor(text: string, depthMax: number) {
    this.#depthMax = depthMax;
    this.#text = text;
    this.#scanner = new JsonScanner(text);
  }

  /** Stops early in front of the end of a large object, and returns that. */
  step(): JsonContainer | undefined {
    const scanner = this.#scanner;
    const start = scanner.at;
    while (this.result === undefined && scanner.at < start + CHARACTERS_PER_STEP) {
      const container = this.#open[this.#open.length - 1];
      if (!this.#isAfterValue) this.#readItem(container);
      else if (scanner.take(JSON_MARKS.comma)) this.#isAfterValue = false;
      else if (container.isLarge) return container;
      else {
        scanner.expect(container.closingMark);
        this.#open.pop();
        this.#add(container.close());
      }
    }
    countWork(WORK_PER_CHARACTER * Math.min(scanner.at - start, CHARACTERS_PER_STEP));
    return undefined;
  }

  #readItem(container: JsonContainer | undefined): void {
    const scanner = this.#scanner;
    if (this.#open.length > this.#depthMax) throw new SyntaxError('nested too deeply');
    if (container?.isObject) {
      container.key = this.#readString();
      scanner.expect(JSON_MARKS.colon);
    }
    const mark = scanner.peek();
    if (mark === JSON_MARKS.openArray || mark === JSON_MARKS.openObject) {
      scanner.at++;
      const opened = new JsonContainer(mark === JSON_MARKS.openObject);
      this.#open.push(opened);
      this.#isAfterValue = scanner.peek() === opened.closingMark;
    } else this.#add(mark === JSON_MARKS.quote ? this.#readString() : String(scanner.readScalar()));
  }

  #readString(): string {
    const scanner = this.#scanner;
    scanner.peek();
    const start = scanner.at;
    const value = scanner.readString();
    const hasEscapes = value.length + 2 !== scanner.at - start;
    return hasEscapes ? JSON.stringify(value) : this.#text.slice(start, scanner.at);
  }

  #add(json: string): void {
    this.#isAfterValue = true;
    if (this.#open.length > 0) this.#open[this.#open.length - 1].add(json);
    else {
      this.#scanner.expect(JSON_MARKS.end);
      this.result = json;
    }
  }
}

/** What `printJson` makes of the text's tree, or undefined when it is not JSON. */
export function* compactJsonSteps(text: string, depthMax = JSON_DEPTH_MAX): Steps<string | undefined> {
  const compactor = new Compactor(text, depthMax);
  try {
    for (;;) {
      const large = compactor.step();
      if (compactor.result !== undefined) break;
      if (large) yield* large.prepare();
      else yield;
    }
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
  noteAllocation(2 * compactor.result.length);
  return compactor.result;
}

/** The same, through `inSteps`. */
export function compactJson(text: string): string | undefined {
  return inSteps(text, 'compact JSON', () => compactJsonSteps(text));
}
