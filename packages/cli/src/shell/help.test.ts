import { parseCommand } from '@syndrdb/syndrql';
import { expect, test } from 'vitest';
import { EXAMPLES } from './help.ts';

test.each(Object.keys(EXAMPLES))('the examples of %s parse', (topic) => {
  expect(() => parseCommand(EXAMPLES[topic].join('\n'))).not.toThrow();
});
