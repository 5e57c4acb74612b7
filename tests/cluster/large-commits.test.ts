/** Whatever a planner lets through, the committer and its standby must be able to log and to read. */
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { clientInNewDatabase, NUMBERS } from '../support/clients.fixture.ts';
import { hasNats, startCluster } from '../support/cluster.fixture.ts';

/** Longer than a key of the log can be. */
const LONG = 'x'.repeat(70_000);
const SETUP = `${NUMBERS}; CREATE BUNDLE "t" WITH FIELDS ({"s", STRING, false, false})`;

describe.runIf(hasNats)('a cluster with small heaps loses no process to', () => {
  let cluster;
  let processIds;
  const runningIds = () => cluster.members.map(({ child }) => child.pid);
  beforeAll(async () => {
    vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=128');
    cluster = await startCluster({}, 2).finally(() => vi.unstubAllEnvs());
    processIds = runningIds();
  });
  afterAll(() => cluster.dispose());

  test.each([
    ['a long user name', `CREATE USER "${LONG}" WITH PASSWORD 'Long-enough-1'`],
    ['a long role name', `CREATE ROLE "${LONG}"`],
    ['a long name of a restore point', `CREATE RESTORE POINT "${LONG}"`],
    ['a long DocumentID', `INSERT INTO t (DocumentID, s) VALUES ('${LONG}', '')`],
    ['a long unique value', `CREATE UNIQUE INDEX u ON t (s); INSERT INTO t VALUES ('${LONG}')`],
    [
      'JSON that looks like an integer of the catalog',
      `CREATE BUNDLE "j" WITH FIELDS ({"j", JSON, false, false, '{"$int": "x"}'}); CREATE VIEW v AS SELECT CAST('{"$int": "x"}' AS JSON) AS "$int"`,
    ],
    ['a commit of many messages', "INSERT INTO t SELECT REPEAT('x', 10000) FROM numbers"],
  ])('%s', async (_, text) => {
    const db = await clientInNewDatabase(cluster, SETUP);
    const code = await db.query(text).then(
      () => 'none',
      (error) => error.code,
    );
    expect(['ERR_INTERNAL', 'ERR_UNAVAILABLE', 'ERR_COMMIT_UNKNOWN']).not.toContain(code);
    await db.query("INSERT INTO t VALUES ('after'); CHECKPOINT");
    expect(runningIds()).toEqual(processIds);
  });

  test('the largest commit of small documents that a planner takes', async () => {
    const db = await clientInNewDatabase(cluster, SETUP);
    const isRefused = (thousands) =>
      db.query(`INSERT INTO t SELECT '' FROM numbers a, numbers b WHERE a.n < ${thousands}`).then(
        () => false,
        (error) => error.message.includes('short of memory') || Promise.reject(error),
      );
    let thousands = 400;
    while (await isRefused(thousands)) thousands = Math.floor(0.8 * thousands);
    expect(thousands).toBeLessThan(400);
    expect(await db.rows('SELECT COUNT(*) AS n FROM t')).toEqual([{ n: 1000 * thousands }]);
    await db.query("INSERT INTO t VALUES ('after'); CHECKPOINT");
    expect(runningIds()).toEqual(processIds);
  }, 300_000);
});
