/** An error may quote the value that caused it. Where that may be one that the user cannot read, the message is cut short. */
import { DatabaseError, hasCode } from '@syndrdb/protocol';

/** A value is quoted, has a digit, or follows the word. Names are quoted too, and go with it. */
const FROM_FIRST_VALUE = / ?(?:['"]|-?\d|(?<= )value ).*/s;
const HINT = 'The rest of this message is left out, since it may show a value that you have no right to read.';

export function withoutValues(error: unknown): unknown {
  const quotesValues = hasCode(
    error,
    'ERR_INVALID_VALUE',
    'ERR_TYPE_MISMATCH',
    'ERR_UNIQUE_VIOLATION',
    'ERR_FOREIGN_KEY_VIOLATION',
  );
  if (!quotesValues || !FROM_FIRST_VALUE.test(error.message)) return error;
  return new DatabaseError(error.code, error.message.replace(FROM_FIRST_VALUE, ' [withheld]'), { hint: HINT });
}

export async function* streamWithoutValues<Item>(items: AsyncIterable<Item>): AsyncIterable<Item> {
  try {
    yield* items;
  } catch (error) {
    throw withoutValues(error);
  }
}
