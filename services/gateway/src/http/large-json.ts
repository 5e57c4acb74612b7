/**
 * The JSON of a request's body. A large one is read in steps, and only as deeply as the gateway looks into it: what
 * lies below stays text, which is how the planner wants it.
 */
import { compactJsonSteps, JSON_MARKS, JsonScanner, type Steps, visitJsonParts } from '@syndrdb/model';
import { COMMAND_PARAMETERS_MAX, parseExactJson } from '@syndrdb/protocol';
import { HttpFailure } from './failure.ts';
import { JsonText } from './forwarded-json.ts';

/** Shorter text is parsed in one go. */
const LARGE_LENGTH_MIN = 64 * 1024;
/** No body has a use for nearly as many. */
const MEMBERS_MAX = 1000;
const ITEMS_PER_STEP = 1024;

function* readValue(text: string): Steps<unknown> {
  const mark = text.charCodeAt(0);
  if (mark === JSON_MARKS.quote) return JSON.parse(text);
  if (text.length < LARGE_LENGTH_MIN) return parseExactJson(` ${text} `);
  const compact = yield* compactJsonSteps(text);
  if (compact === undefined) throw new SyntaxError('a value is malformed, or is nested too deeply');
  return mark === JSON_MARKS.openArray || mark === JSON_MARKS.openObject
    ? new JsonText(compact)
    : parseExactJson(` ${compact} `);
}

function* parametersOf(text: string): Steps<unknown[]> {
  const items: string[] = [];
  yield* visitJsonParts(text, (item) => {
    if (items.push(item) <= COMMAND_PARAMETERS_MAX) return;
    throw new HttpFailure(400, `a command may have at most ${COMMAND_PARAMETERS_MAX} parameters`, 'ERR_LIMIT_EXCEEDED');
  });
  const values: unknown[] = [];
  for (const item of items) {
    const value = yield* readValue(item);
    if (values.push(value) % ITEMS_PER_STEP === 0 || typeof value === 'object') yield;
  }
  return values;
}

/** Throws a `SyntaxError` if the text is not JSON. */
export function* readBodyJson(text: string): Steps<unknown> {
  if (text.length < LARGE_LENGTH_MIN) return parseExactJson(text);
  if (new JsonScanner(text).peek() !== JSON_MARKS.openObject) return yield* readValue(text.trimStart());
  const members = new Map<string, string>();
  yield* visitJsonParts(text, (item, key) => {
    if (members.set(key, item).size > MEMBERS_MAX)
      throw new HttpFailure(400, `the body can have at most ${MEMBERS_MAX} members`, 'ERR_LIMIT_EXCEEDED');
  });
  const entries: [string, unknown][] = [];
  for (const [key, item] of members) {
    entries.push([key, yield* key === 'parameters' && item.startsWith('[') ? parametersOf(item) : readValue(item)]);
    yield;
  }
  return Object.fromEntries(entries);
}
