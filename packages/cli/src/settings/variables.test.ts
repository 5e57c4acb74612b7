import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import { expect, test } from 'vitest';
import { readSettings } from './read-settings.ts';
import { findSetting, VARIABLE_PREFIX } from './spellings.ts';

const ROOT = join(import.meta.dirname, '../../../..');

function textsIn(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/\.(test|fixture)\.ts$/.test(entry.name))
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));
}

test('no variable that a page names or a tool reads stops a server, or changes its settings', () => {
  const pages = ['README.md', 'CONTRIBUTING.md', 'docker-compose.yml', 'scripts/scale-storage'];
  const prose = [
    ...pages.map((path) => readFileSync(join(ROOT, path), 'utf8')),
    ...['docs', 'deploy'].flatMap(textsIn),
  ];
  const code = ['packages/cli/src', 'packages/client/src'].flatMap(textsIn);
  const named = [...prose.join().match(/SYNDRDB_[A-Z_]+/g), ...code.join().match(/(?<=env\.|env\(')SYNDRDB_[A-Z_]+/g)];
  const ofClients = named.filter(
    (name) => name !== 'SYNDRDB_CONFIG' && !findSetting(name.slice(VARIABLE_PREFIX.length)),
  );
  expect(ofClients).toContain('SYNDRDB_HISTORY');
  const { settings } = readSettings([], Object.fromEntries(ofClients.map((name) => [name, 'anything'])));
  expect(settings).toEqual(DEFAULT_SETTINGS);
});
