import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DEFAULT_SETTINGS, SETTING_GROUPS } from '@syndrdb/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { readSettings } from './read-settings.ts';
import { flagOf } from './spellings.ts';
import { exposureWarnings } from './warnings.ts';

const ROOT = join(import.meta.dirname, '../../../..');

function configFlags(content) {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-config-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  writeFileSync(join(directory, 'server.yaml'), content);
  return ['--config', join(directory, 'server.yaml')];
}

test('a flag beats a variable, which beats the file, in any spelling', () => {
  const flags = '--port 1 --datadir=here --maxOCCRetries 9 --auth --triggers-enabled false'.split(' ');
  const variables = { SYNDRDB_PORT: '2', SYNDRDB_QUERY_MAX_MEMORY_MB: '50', SYNDRDB_URL: 'x', SYNDRDB_HOST: '' };
  const file = 'port: 3\nqueryMaxMemoryMB: 60\nWalMode: ASYNC\nhost: "::1"\nrootPassword: 0123';
  expect(readSettings([...flags, ...configFlags(file)], variables).settings).toEqual({
    ...DEFAULT_SETTINGS,
    port: 1,
    dataDir: 'here',
    maxOCCRetries: 9,
    authEnabled: true,
    triggersEnabled: false,
    queryMaxMemoryMB: 50,
    walMode: 'async',
    host: '::1',
    rootPassword: '0123',
  });
});

const TEXT = '# größe\r\nport: 7\r\ndataDir: "größe €"\r\n';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT.replace('€', '\x80'), 'latin1')],
])('reads %s', (_, bytes) => {
  expect(readSettings(configFlags(bytes), {}).settings).toMatchObject({ port: 7, dataDir: 'größe €' });
});

test.each(['', '# nothing\n', '---\n'])('the file %j sets nothing', (text) => {
  expect(readSettings(configFlags(text), {}).settings).toEqual(DEFAULT_SETTINGS);
});

test.each([
  [['--port', '1e3'], {}, '--port must be a whole number from 0 to 65535, not "1e3"'],
  [['--max-conections=5'], {}, '--max-conections is not a flag: did you mean --max-connections?'],
  [['--config', 'absent.yaml'], {}, 'cannot read the configuration file absent.yaml'],
  [[], { SYNDRDB_WAL_MODE: 'fast' }, 'SYNDRDB_WAL_MODE must be one of sync, async, not "fast"'],
  [[], { SYNDRDB_MAX_CONECTIONS: '5' }, 'did you mean SYNDRDB_MAX_CONNECTIONS?'],
])('refuses %j with %j', (flags, variables, message) => {
  expect(() => readSettings(flags, variables)).toThrow(message);
});

test.each([
  ['port: 1\r\n\r\nmaxConections: 5', 'line 3: maxConections is not a setting: did you mean maxConnections?'],
  [
    '\ndurabilityMode: strikt',
    'line 2: durabilityMode must be one of balanced, strict, performance, not "strikt": did you mean strict?',
  ],
  ['port:', 'line 1: port must be a whole number from 0 to 65535, not ""'],
  ['port: 1\nPort: 2', 'line 2: port is set a second time'],
  ['server:\n  port: 1', 'line 1: server is not a setting: settings stand at the top level'],
  ['host: a\nport:1\nauth: true', 'line 2: put a space after the colon'],
  ['port:1', 'line 1: put a space after the colon'],
  ['port = 1', 'line 1: each line must be "name: value"'],
  ['port: 1\nhost: "a', 'line 2: this is not YAML'],
  ['rootPassword: [hunter2]', /line 1: rootPassword must be text$/],
])('refuses the file %j', (text, message) => {
  expect(() => readSettings(configFlags(text), {})).toThrow(message);
});

test('warns of a setting with no effect, of an open server on a network, and of an unused certificate', () => {
  expect(readSettings(configFlags('sortSIMDEnabled: true\nport: 1'), {}).warnings).toEqual([
    expect.stringContaining('sortSIMDEnabled has no effect'),
  ]);
  const warningCount = (...flags) => exposureWarnings(readSettings(flags, {}).settings).length;
  expect([warningCount(), warningCount('--host=0.0.0.0'), warningCount('--host=0.0.0.0', '--auth')]).toEqual([0, 1, 0]);
  expect([warningCount('--tls-cert-file=a'), warningCount('--tls-cert-file=a', '--tls-enabled')]).toEqual([1, 0]);
});

test('the example file loads', () => {
  const { settings, warnings } = readSettings(['--config', join(ROOT, 'deploy/server.example.yaml')], {});
  expect([settings.authEnabled, settings.tlsEnabled, warnings]).toEqual([true, true, []]);
});

test('the settings page is the table; `vitest -u` writes it again', async () => {
  const path = join(ROOT, 'docs/settings.md');
  const rowOf = ([name, { default: initial, description, expected }]) =>
    `| \`${name}\` | \`${flagOf(name)}\` | ${initial === '' ? '' : `\`${initial}\``} | ${expected.replace(/^a whole number from |^one of | that is not empty$/, '')} | ${description} |\n`;
  const tables = Object.entries(SETTING_GROUPS).map(
    ([group, settings]) =>
      `\n## ${group}\n\n| Setting | Flag | Default | Values | Meaning |\n| --- | --- | --- | --- | --- |\n${Object.entries(settings).map(rowOf).join('')}`,
  );
  const page = readFileSync(path, 'utf8');
  const wanted = page.split('\n## ')[0] + tables.join('');
  // The formatter pads the cells.
  const unpadded = (text) => text.replace(/ +/g, ' ').replace(/---+/g, '---');
  await expect(unpadded(wanted) === unpadded(page) ? page : wanted).toMatchFileSnapshot(path);
});
