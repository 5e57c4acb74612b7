/**
 * An index whose expressions fail on a document. The archive beside this file is a data directory of format version 1,
 * whose server ended at every start. It was made with 3,000 documents, of which id 2000 has x = 0, a backup, and then:
 *
 *     BEGIN; CREATE INDEX i ON t (x) WHERE 10 / x > 1 AND id = 5;
 *     CREATE UNIQUE INDEX u ON t (x) WHERE 10 / x > 1 AND id > 2998; INSERT INTO t VALUES (3000, 9); COMMIT
 */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, clientInNewDatabase } from '../support/clients.fixture.ts';
import { eventually, MODES } from '../support/cluster.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { AUTH, spawnServer, temporaryDirectory } from '../support/server.fixture.ts';

const INVALID = { IsValid: false, InvalidReason: expect.stringMatching(/document [-\da-f]{36}: division by zero/) };

async function brokenServer(settings = {}) {
  const dataDir = scratchDirectory();
  execFileSync('tar', ['-xzf', join(import.meta.dirname, 'failing-index.tar.gz'), '-C', dataDir]);
  const server = await spawnServer({ dataDir, ...settings });
  onTestFinished(() => server.kill());
  return server;
}

const indexesOf = async (db) => (await db.query('SHOW BUNDLE "t"')).result.Indexes;

test('a directory that such an index broke opens with its data, says so, and is rid of it by DROP INDEX', async () => {
  const server = await brokenServer();
  for (const signal of ['SIGKILL', 'SIGTERM']) {
    const db = await client(server);
    expect((await db.query('SELECT COUNT(*) FROM t')).result.Count).toBe(3001);
    await eventually(() => indexesOf(db)).toMatchObject({ i: INVALID, u: INVALID, t_id_unique_idx: { IsValid: true } });
    expect(server.output.stdout).toMatch(/"bundle":"t","index":"i".*an index is invalid/);
    expect(await (await fetch(`http://127.0.0.1:${server.httpPort}/metrics`)).text()).toContain(
      'syndrdb_invalid_indexes 2',
    );
    await server.stop(signal);
    await server.restart();
  }
  const db = await client(server);
  await db.query('DROP INDEX i; DROP INDEX u; VACUUM');
  expect(Object.keys(await indexesOf(db))).toEqual(['t_id_unique_idx']);
  await server.stop();
  expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
});

describe.each(MODES)('$mode', ({ start }) => {
  const backupDir = temporaryDirectory();
  let server;
  beforeAll(async () => {
    server = await start({ ...AUTH, backupDir, logLevel: 'fatal' });
  });
  afterAll(async () => {
    await server.dispose();
    rmSync(backupDir, { recursive: true, force: true });
  });

  test('CREATE INDEX tries every document as a storage node would, whatever a query could skip', async () => {
    const rows = Array.from({ length: 3000 }, (_, id) => `(${id}, ${id === 2000 ? 0 : 1 + (id % 7)})`);
    const db = await clientInNewDatabase(
      server,
      `CREATE BUNDLE "t" WITH FIELDS ({"id", INT, true, true}, {"x", INT, false, false});
      INSERT INTO t VALUES ${rows}; SELECT SUM(x), SUM(id) FROM t`,
    );
    for (const definition of ['(x) WHERE 10 / x > 1 AND id = 5', '(x) WHERE 10 / x > 1 AND false', '(id, (10 / x))']) {
      for (const kind of ['INDEX', 'UNIQUE INDEX']) {
        await expect(db.query(`CREATE ${kind} i ON t ${definition}`), definition).rejects.toThrow(
          "division by zero. Index 'i' computes this",
        );
      }
    }
    await db.query('CREATE UNIQUE INDEX i ON t (id) WHERE ABS(x) + 0 <> 0 AND 10 / x > 1');
    expect(await indexesOf(db)).toMatchObject({ i: { IsValid: true } });
  });

  test('an index that is slow to compute is right, whatever is written while it is built', async () => {
    const slow = "LENGTH(REPLACE(REPEAT(s, 600000), 'ab', 'c'))";
    const db = await clientInNewDatabase(
      server,
      `CREATE BUNDLE "t" WITH FIELDS ({"id", INT, true, true}, {"s", STRING, false, false});
      INSERT INTO t VALUES (1, 'abx'), (2, 'abxx'), (3, 'abxxx'); CREATE UNIQUE INDEX i ON t ((${slow}))`,
    );
    await db.query('DELETE FROM t WHERE id = 2');
    await db.query("UPDATE t SET s = s || 'xxx' WHERE id = 1");
    const query = `SELECT id, ${slow} / 600000 AS n FROM t WHERE ${slow} IN (1200000, 1800000, 2400000, 3000000)`;
    expect((await db.query(`EXPLAIN ${query}`)).result.QueryPlan.IndexesUsed).toContain('i');
    expect(await db.rows(query)).toEqual([
      { id: 1, n: 5 },
      { id: 3, n: 4 },
    ]);
    await expect(db.query("INSERT INTO t VALUES (4, 'yyyy')")).rejects.toMatchObject({ code: 'ERR_UNIQUE_VIOLATION' });
  });

  test('an invalid index is never read, keeps its keys unique, and is built once its document is put right', async () => {
    await (await client(await brokenServer({ backupDir }))).query('BACKUP DATABASE "primary" TO "broken"');
    const db = await client(server);
    await db.query('RESTORE DATABASE FROM "broken" AS "old"; UNLOCK DATABASE "old"; USE "old"');
    await eventually(() => indexesOf(db)).toMatchObject({ i: INVALID, u: INVALID });
    const throughU = 'SELECT id FROM t WHERE id > 2998 AND x = 4 AND 10 / x > 1';
    const indexesUsed = async () => (await db.query(`EXPLAIN ${throughU}`)).result.QueryPlan.IndexesUsed;
    expect(await indexesUsed()).not.toContain('u');
    expect(await db.rows(throughU)).toEqual([{ id: 2999 }]);
    await expect(db.query('INSERT INTO t VALUES (3001, 4)')).rejects.toMatchObject({ code: 'ERR_UNIQUE_VIOLATION' });
    await expect(db.query('INSERT INTO t VALUES (3001, 0)')).rejects.toThrow('division by zero');
    await db.query('INSERT INTO t VALUES (3001, 2); UPDATE t SET id = -1 WHERE id = 2000');

    await db.query('CREATE USER "writer" PASSWORD "correct horse"; GRANT "Write" ON BUNDLE "t" TO USER "writer"');
    const writer = await client(server, { user: 'writer', password: 'correct horse', database: 'old' });
    await eventually(() => indexesOf(writer)).toMatchObject({
      i: { IsValid: false, InvalidReason: 'it could not be built' },
    });

    await db.query('UPDATE t SET x = 1 WHERE id = -1');
    await eventually(indexesUsed).toContain('u');
    expect(await indexesOf(db)).toMatchObject({ i: { IsValid: true }, u: { IsValid: true } });
    expect(await db.rows(throughU.replace('x = 4', 'x = 2'))).toEqual([{ id: 3001 }]);
  });
});
