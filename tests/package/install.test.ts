/** The package as a user gets it. What is committed is installed, so commit before running this. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { hasNats } from '../support/cluster.fixture.ts';
import { scratchDirectory } from '../support/command.fixture.ts';
import { cleanEnvironment } from '../support/server.fixture.ts';

const ROOT = join(import.meta.dirname, '../..');
const PROGRAM = `
  import { connect, type QueryResult } from 'syndrdb';
  const db = await connect(process.env.SYNDRDB_URL);
  const result: QueryResult<{ name: string }> = await db.query\`SELECT name FROM people WHERE age > \${40}\`;
  console.log(result.rows[0].name);
  await db.close();`;
const LIST_LOADED = `data:text/javascript,import { register } from 'node:module';
  register('data:text/javascript,export function load(url, context, next) { process._rawDebug(url); return next(url, context); }');`;

const execute = (cwd, program, args, variables = {}) =>
  promisify(execFile)(program, args, { cwd, env: { ...cleanEnvironment(), ...variables } });

async function serve(folder, command) {
  const args = [command, '--port=0', '--http-port=0', `--datadir=${command}`];
  const options = { cwd: folder, env: cleanEnvironment(), stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(join(folder, 'node_modules/.bin/syndrdb'), args, options);
  onTestFinished(async () => void (child.kill() && (await once(child, 'exit'))));
  for await (const line of createInterface(child.stdout))
    if (line.includes('"msg":"listening')) return JSON.parse(line);
  throw new Error(`${command} did not start`);
}

test.each([
  [
    'a tarball',
    async (folder) =>
      `./${(await execute(ROOT, 'npm', ['pack', '--silent', `--pack-destination=${folder}`])).stdout.trim()}`,
    'cluster',
  ],
  ['Git', async () => `git+file://${ROOT}`, 'server'],
])('installs from %s', async (_name, locate, command) => {
  const folder = scratchDirectory();
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  await execute(folder, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', await locate(folder)]);

  const { port, httpPort } = await serve(folder, hasNats ? command : 'server');
  expect(await (await fetch(`http://127.0.0.1:${httpPort}/console/main.js`)).text()).toContain('A small bookshop');
  const variables = { SYNDRDB_URL: `syndrdb://127.0.0.1:${port}` };
  const syndrdb = async (...words) =>
    (await execute(folder, 'npx', ['--no', '--', 'syndrdb', ...words], variables)).stdout;
  expect(await syndrdb('--version')).toBe(`${JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version}\n`);
  mkdirSync(join(folder, 'migrations'));
  writeFileSync(
    join(folder, 'migrations/1_people.syndrql'),
    'CREATE BUNDLE "people" WITH FIELDS ({"name", STRING, TRUE, TRUE}, {"age", INT, TRUE, FALSE});',
  );
  writeFileSync(join(folder, 'people.csv'), 'name,age\nAda,36\nGrace,85\n');
  await syndrdb('migrate', 'migrations');
  await syndrdb('import', '--bundle', 'people', 'people.csv');
  expect(await syndrdb('shell', '--format=csv', '-c', 'SELECT SUM(age) FROM people')).toBe('sum_age\n121\n');
  expect(await syndrdb('export', '--query', 'SELECT name, age FROM people')).toBe('name,age\nAda,36\nGrace,85\n');

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  writeFileSync(join(folder, 'wrong.ts'), "import { connect } from 'syndrdb'; await connect({ port: 'text' });");
  const compile = (file) =>
    execute(folder, join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', file]);
  await expect(compile('wrong.ts')).rejects.toMatchObject({
    stdout: expect.stringContaining("not assignable to type 'number'"),
  });
  await compile('program.ts');
  const { stdout, stderr } = await execute(
    folder,
    process.execPath,
    ['--import', LIST_LOADED, 'program.js'],
    variables,
  );
  expect(stdout).toBe('Grace\n');
  expect([...new Set(stderr.match(/(?<=node_modules\/)[^/]+/g))].sort()).toEqual(['lossless-json', 'syndrdb']);
});
