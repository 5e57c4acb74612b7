/** `npm start` in a fresh copy of the checkout. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { copyCheckout } from '../support/checkout.fixture.ts';
import { cleanEnvironment, temporaryDirectory } from '../support/server.fixture.ts';

/** Windows renames onto no folder that exists, even an empty one. */
const AS_ON_WINDOWS = `data:text/javascript,import fs from 'node:fs';
  Object.defineProperty(process, 'platform', { value: 'win32' });
  const { renameSync } = fs;
  fs.renameSync = (from, to) => {
    if (fs.existsSync(to) && fs.statSync(to).isDirectory()) throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
    renameSync(from, to);
  };`;

const folder = temporaryDirectory();
beforeAll(() => copyCheckout(folder));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('installs, builds and serves, and a SIGTERM to npm stops the server before npm exits', async () => {
  const env = { ...cleanEnvironment(), SYNDRDB_HISTORY: join(folder, 'history') };
  const options = { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] };
  const npm = spawn('npm', ['start', '--', '--port=0', '--http-port=0'], options);
  onTestFinished(() => void npm.kill());
  const closed = once(npm, 'close');
  let log = '';
  npm.stdout.on('data', (text) => {
    log += text;
  });
  const listening = () => /"port":(\d+).*"msg":"listening/.exec(log);
  await vi.waitUntil(() => listening() || npm.exitCode !== null, { timeout: 240_000 });
  const db = await connect(`syndrdb://127.0.0.1:${listening()[1]}`);
  expect((await db.query('SELECT 1 + 1 AS n').finally(() => db.close())).rows).toEqual([{ n: 2 }]);
  npm.kill('SIGTERM');
  expect(await closed).toEqual([0, null]);
  expect(log).toContain('"msg":"stopped"');
});

test("by Windows's rules, builds take turns at a lock that a dead process left, and the shell is given an exec", async () => {
  mkdirSync(join(folder, 'dist/.lock'), { recursive: true });
  writeFileSync(join(folder, 'dist/.lock/2147483647'), '');
  const build = () =>
    promisify(execFile)(process.execPath, ['--import', AS_ON_WINDOWS, 'scripts/bootstrap.js'], { cwd: folder });
  await Promise.all([build(), build(), build()]);
  expect(readFileSync(join(folder, 'node_modules/.bin/exec.cmd'), 'utf8')).toBe('@%*\r\n');
});
