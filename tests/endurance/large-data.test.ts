import { expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

const HEAP_MIB = 128;
const TEXT_BYTES = 4096;
const COUNT = (5 * HEAP_MIB * 2 ** 20) / TEXT_BYTES;
const BATCH = 256;

const textOf = (n) =>
  String((n * 7919) % COUNT)
    .padStart(8, '0')
    .padEnd(TEXT_BYTES, 'x');

test('five times the heap loads, scans, sorts, backs up and restores, with the default settings', async () => {
  const server = await spawnServer({}, [`--max-old-space-size=${HEAP_MIB}`]);
  onTestFinished(() => server.dispose());
  const db = await client(server);
  await db.query('CREATE BUNDLE "t" WITH FIELDS ({"n", INT, true, true}, {"text", STRING, true, false})');
  for (let start = 0; start < COUNT; start += BATCH) {
    const values = Array.from({ length: BATCH }, (_, at) => [start + at, textOf(start + at)]);
    await db.query(`INSERT INTO t VALUES ${values.map(() => '(?, ?)')}`, values.flat());
  }
  const total = () => db.rows('SELECT SUM(LENGTH(text)) AS bytes FROM t');
  expect(await total()).toEqual([{ bytes: COUNT * TEXT_BYTES }]);

  let inOrderCount = 0;
  for await (const { text } of db.stream('SELECT text FROM t ORDER BY text'))
    if (Number.parseInt(text, 10) === inOrderCount) inOrderCount++;
  expect(inOrderCount).toBe(COUNT);

  await db.query('BACKUP DATABASE "primary" TO "all"; RESTORE DATABASE FROM "all" AS "copy"; USE "copy"');
  expect(await total()).toEqual([{ bytes: COUNT * TEXT_BYTES }]);
});
