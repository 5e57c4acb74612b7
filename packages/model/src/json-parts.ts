/** Cuts a JSON array or object into the texts of its items, in steps. Whether those are JSON is for their reader to find. */
import { noteAllocation } from './allocation.ts';
import { JSON_MARKS, JsonScanner } from './json-scanner.ts';
import type { Steps } from './steps.ts';

const CHARACTERS_PER_STEP = 64 * 1024;

/**
 * Shows `visit` each item, with its key if it has one, until that returns true. `text` begins with its bracket. Throws
 * a `SyntaxError` if it cannot be cut.
 */
export function* visitJsonParts(text: string, visit: (item: string, key: string) => unknown): Steps<void> {
  const scanner = new JsonScanner(text);
  const isObject = scanner.take(JSON_MARKS.openObject);
  if (!isObject) scanner.expect(JSON_MARKS.openArray);
  const closingMark = isObject ? JSON_MARKS.closeObject : JSON_MARKS.closeArray;
  let stepEnd = CHARACTERS_PER_STEP;
  for (let hasMore = scanner.peek() !== closingMark; hasMore; hasMore = scanner.take(JSON_MARKS.comma)) {
    const key = isObject ? scanner.readString() : '';
    if (isObject) scanner.expect(JSON_MARKS.colon);
    scanner.peek();
    const start = scanner.at;
    for (let depth = skipItem(scanner, 0, stepEnd); depth !== undefined; depth = skipItem(scanner, depth, stepEnd)) {
      noteAllocation(CHARACTERS_PER_STEP);
      yield;
      stepEnd = scanner.at + CHARACTERS_PER_STEP;
    }
    if (visit(text.slice(start, scanner.at), key) === true) return;
  }
  scanner.expect(closingMark);
  scanner.expect(JSON_MARKS.end);
}

/** Moves to the end of an item. If it gets to `stepEnd` first, it returns how many brackets are open there. */
function skipItem(scanner: JsonScanner, openCount: number, stepEnd: number): number | undefined {
  let depth = openCount;
  while (scanner.at < stepEnd) {
    const mark = scanner.peek();
    const isClosing = mark === JSON_MARKS.closeArray || mark === JSON_MARKS.closeObject;
    if (mark === JSON_MARKS.end || (depth === 0 && (isClosing || mark === JSON_MARKS.comma))) return undefined;
    if (mark === JSON_MARKS.quote) scanner.skipString();
    else scanner.at++;
    if (isClosing) depth--;
    else if (mark === JSON_MARKS.openArray || mark === JSON_MARKS.openObject) depth++;
  }
  return depth;
}
