import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import { expect, test } from 'vitest';
import { readSettings } from './read-settings.ts';

test('a flag beats a variable, which beats the default', () => {
  const flags = '--port 1 --datadir=here --max-occ-retries 9 --trigger-allow-recursion --triggers-enabled false';
  const variables = {
    SYNDRDB_PORT: '2',
    SYNDRDB_QUERY_MAX_MEMORY_MB: '50',
    SYNDRDB_WALMODE: 'async',
    SYNDRDB_URL: 'x',
  };
  expect(readSettings(flags.split(' '), variables)).toEqual({
    ...DEFAULT_SETTINGS,
    port: 1,
    dataDir: 'here',
    maxOCCRetries: 9,
    triggerAllowRecursion: true,
    triggersEnabled: false,
    queryMaxMemoryMB: 50,
    walMode: 'async',
  });
});

test.each([
  [['--port', '1e3'], {}, '--port must be a whole number from 0 to 65535, not "1e3"'],
  [[], { SYNDRDB_WAL_MODE: 'fast' }, 'SYNDRDB_WAL_MODE must be one of sync, async, not "fast"'],
  [[], { SYNDRDB_MAX_CONECTIONS: '5' }, 'did you mean SYNDRDB_MAX_CONNECTIONS?'],
])('refuses %j with %j', (flags, variables, message) => {
  expect(() => readSettings(flags, variables)).toThrow(message);
});
