/** A data directory that has been damaged, or put together from different times, is refused with advice. */
import { cpSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client, NUMBERS } from '../support/clients.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

async function stoppedServer() {
  const server = await spawnServer();
  onTestFinished(() => server.dispose());
  await (await client(server)).query(NUMBERS);
  await server.stop();
  return server;
}

test.each([
  [
    'a store that was cut short',
    (directory) => truncateSync(join(directory, 'store/data.mdb'), 20_000),
    'it has been cut from',
  ],
  [
    'a store with no header',
    (directory) => writeFileSync(join(directory, 'store/data.mdb'), Buffer.alloc(8192), { flag: 'r+' }),
    'data.mdb: MDB_INVALID',
  ],
  ['a missing log', (directory) => rmSync(join(directory, 'log'), { recursive: true }), 'is missing: put it back'],
])('%s', async (_, damage, message) => {
  const server = await stoppedServer();
  damage(server.dataDir);
  await expect(server.restart()).rejects.toThrow(message);
});

test('a store from another history of the same log', async () => {
  const server = await stoppedServer();
  const move = (from, to) => {
    rmSync(join(server.dataDir, to), { recursive: true, force: true });
    cpSync(join(server.dataDir, from), join(server.dataDir, to), { recursive: true });
  };
  const run = async (text) => {
    await (await client(await server.restart())).query(text);
    await server.stop();
  };
  for (const part of ['log', 'store']) move(part, `old-${part}`);
  await run('DELETE FROM numbers WHERE n = 1');
  move('store', 'abandoned');
  for (const part of ['log', 'store']) move(`old-${part}`, part);
  await run('DELETE FROM numbers WHERE n = 2; DELETE FROM numbers WHERE n = 3');
  move('abandoned', 'store');
  await expect(server.restart()).rejects.toThrow('has commits that the log');
});
