import { FUNCTION_NAMES } from '@syndrdb/execution';
import { FUNCTION_WORDS } from '@syndrdb/syndrql/text';
import { expect, test } from 'vitest';

// A browser cannot load the functions' tables, so editors have a list of their own.
test('FUNCTION_WORDS has every function', () => {
  expect(FUNCTION_NAMES.filter((name) => !FUNCTION_WORDS.has(name.toUpperCase()))).toEqual([]);
});
