/** Spilling stays within its limit, in its directory, and off the last of the disk. */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase, NUMBERS } from './support/clients.fixture.ts';
import { eventually, MODES } from './support/cluster.fixture.ts';
import { startServer, temporaryDirectory } from './support/server.fixture.ts';
import { canMount, smallDisk } from './support/small-disk.fixture.ts';

/** Of about this many megabytes. */
const sortOf = (sizeMB) => `SELECT a.n FROM numbers a, numbers b WHERE b.n < ${sizeMB}
  ORDER BY REPEAT('x', 1000) || (a.n + b.n) DESC`;
const BEYOND_LIMIT = { code: 'ERR_LIMIT_EXCEEDED', message: expect.stringContaining('maxSpillSizeMB = 16') };

function directoryOfTest() {
  const path = temporaryDirectory();
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

describe.each(MODES)('$mode', ({ start }) => {
  test('all queries share one limit and one directory', async () => {
    const spillDir = join(directoryOfTest(), 'spill');
    mkdirSync(spillDir);
    for (const name of ['notes', `spill-${crypto.randomUUID()}`]) writeFileSync(join(spillDir, name), '');
    const server = await start({ spillDir, maxSpillSizeMB: 16, queryMaxMemoryMB: 1 });
    onTestFinished(() => server.dispose());
    const db = await clientInNewDatabase(server, NUMBERS);
    await expect(db.query(sortOf(1000))).rejects.toMatchObject(BEYOND_LIMIT);
    await expect(db.query("SELECT n FROM numbers ORDER BY REPEAT('x', 200000) || n")).rejects.toMatchObject(
      BEYOND_LIMIT,
    );

    // One session's statements all run on one planner.
    await db.query(`DECLARE c CURSOR FOR ${sortOf(9)}; FETCH 1 FROM c`);
    await expect(db.query(sortOf(9))).rejects.toMatchObject(BEYOND_LIMIT);
    await db.query('CLOSE c');
    await eventually(() => db.rows(sortOf(9)).catch(() => [])).toHaveLength(9000);
    expect(readdirSync(spillDir)).toEqual(['notes']);
    expect(readdirSync(server.dataDir, { recursive: true }).filter((path) => path.endsWith('spill'))).toEqual([]);
  });
});

test.runIf(canMount)('a sort leaves room for writes on the disk that it shares with the data', async () => {
  const disk = smallDisk(64);
  const server = await startServer({ dataDir: join(disk.path, 'data'), queryMaxMemoryMB: 1 });
  onTestFinished(() => server.dispose());
  const db = await clientInNewDatabase(server, NUMBERS);
  await expect(db.query(sortOf(1000))).rejects.toMatchObject({
    code: 'ERR_DISK_FULL',
    message: expect.stringContaining('spillDir'),
  });
  expect(existsSync(join(server.dataDir, 'spill'))).toBe(true);

  // Cursors hold what they have spilled, until there is no room for another.
  const outcomes = [];
  for (let count = 0; count < 40; count++)
    outcomes.push(
      await db.query(`DECLARE c${count} CURSOR FOR ${sortOf(2)}; FETCH 1 FROM c${count}`).catch(({ code }) => code),
    );
  expect(outcomes.at(-1)).toBe('ERR_DISK_FULL');
  expect(disk.freeMB()).toBeGreaterThan(5);
  await (await client(server, { database: db.database })).query('INSERT INTO numbers VALUES (1000)');
});

test('a spillDir that cannot be made stops the start', async () => {
  const file = join(directoryOfTest(), 'file');
  writeFileSync(file, '');
  await expect(startServer({ spillDir: join(file, 'spill') })).rejects.toThrow('spillDir cannot be used');
});
