/**
 * Runs the `syndrql` examples of the README and the docs, and compares the answers shown. Each page gets a new database
 * that holds the example bookshop. After a change in behaviour, `vitest -u` writes the answers again.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServer } from './support/server.fixture.ts';
import { openStage } from './support/transcript.fixture.ts';

const ROOT = join(import.meta.dirname, '..');
const EXAMPLE = /(?<=```syndrql\n)([\s\S]*?)(?=\n```)/;

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`)];

let server;
beforeAll(async () => {
  server = await startServer({ graphqlEnabled: true, migrationPerformanceThreshold: 600 });
});
afterAll(() => server.dispose());

test.each(pages.filter((page) => page.endsWith('.md') && EXAMPLE.test(read(page))))('%s', async (page) => {
  const { answer, replay } = await openStage(server.port);
  expect((await answer('', read('examples/bookshop.syndrql')))[0]).toContain('inserted_count');
  const parts = read(page).split(EXAMPLE);
  for (let example = 1; example < parts.length; example += 2) parts[example] = await replay(parts[example]);
  await expect(parts.join('')).toMatchFileSnapshot(join(ROOT, page));
});
