/** VACUUM FULL gives the store's free space back to the disk, while the server goes on serving. */
import { readdirSync, statSync, watch } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client, NUMBERS } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

const filled = (name, thousands) => `
  CREATE BUNDLE "${name}" WITH FIELDS ({"id", INT, true, true}, {"hits", INT, true, false}, {"pad", STRING, true, false});
  INSERT INTO ${name} SELECT a.n * 1000 + b.n, 0, REPEAT('x', 1500) FROM numbers a, numbers b WHERE a.n < ${thousands}`;
const SETUP = `${NUMBERS}; ${filled('kept', 8)}; ${filled('dropped', 24)}; CREATE INDEX by_hits ON kept (hits); CHECKPOINT`;

const filesIn = ({ dataDir }) => readdirSync(dataDir, { recursive: true }).map((name) => join(dataDir, name));
const storeBytes = (server) =>
  filesIn(server)
    .filter((path) => basename(path) === 'data.mdb')
    .reduce((total, path) => total + statSync(path).size, 0);

test.each(MODES)('$mode: the store shrinks, and keeps every write made meanwhile', async ({ start }) => {
  const server = await start({}, 2);
  onTestFinished(() => server.dispose());
  const [db, writer, reader] = [await client(server), await client(server), await client(server)];
  await db.query(SETUP);
  const bytesBefore = storeBytes(server);
  await reader.query('BEGIN; SELECT COUNT(*) FROM kept');

  let [isDone, hits] = [false, 0];
  const write = async () => {
    for (; !isDone; hits++)
      await writer.query(
        `UPDATE kept SET hits = hits + 1 WHERE id = ${(hits * 997) % 8000}; ${hits % 20 ? '' : 'CHECKPOINT'}`,
      );
  };
  const writing = write();
  const { result } = await db.query('DROP BUNDLE "dropped" WITH FORCE; VACUUM FULL');
  isDone = true;
  await writing;
  expect(storeBytes(server)).toBeLessThan(bytesBefore / 2);
  expect(result.returned_bytes).toBeGreaterThan(bytesBefore / 2);

  expect(await reader.rows('SELECT COUNT(*) AS n, SUM(hits) AS hits FROM dropped')).toEqual([{ n: 24_000, hits: 0 }]);
  await reader.query('COMMIT');
  expect(await db.rows('SELECT SUM(hits) AS hits FROM kept WHERE hits > 0')).toEqual([{ hits }]);
  await server.stop();
  expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
});

test('a server that is killed during it loses nothing, leaves nothing behind, and can do it again and again', async () => {
  const server = await spawnServer();
  onTestFinished(() => server.dispose());
  let db = await client(server);
  await db.query(SETUP);
  const watcher = watch(join(server.dataDir, 'store'));
  const killed = new Promise((resolve) =>
    watcher.on('change', (_, name) => /copy-1$/.test(name) && resolve(server.kill())),
  );
  await expect(db.query('VACUUM FULL')).rejects.toThrow();
  await killed.finally(() => watcher.close());
  expect(filesIn(server).join()).toContain('copy');

  db = await client(await server.restart());
  expect(filesIn(server).join()).not.toContain('copy');
  await db.query('VACUUM FULL; VACUUM FULL; DELETE FROM kept WHERE id >= 10; CHECKPOINT');
  await server.kill();
  db = await client(await server.restart());
  expect(await db.rows('SELECT (SELECT COUNT(*) FROM kept) AS a, (SELECT COUNT(*) FROM dropped) AS b')).toEqual([
    { a: 10, b: 24_000 },
  ]);
});
