/** Seeing and stopping sessions, through whichever gateway. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { client, clientInNewDatabase, ENDLESS, NUMBERS } from './support/clients.fixture.ts';
import { eventually, MODES } from './support/cluster.fixture.ts';
import { AUTH } from './support/server.fixture.ts';
import { openWire } from './support/wire.fixture.ts';

describe.each(MODES)('$mode', ({ mode, start }) => {
  let server;
  /** In a cluster, a second gateway. */
  let other;
  beforeAll(async () => {
    server = await start(AUTH);
    if (server.add) await server.add('query-planner');
    other = server.add ? (await server.add('gateway')).listening : server;
  });
  afterAll(() => server.dispose());

  const sessionIn = async (admin, { database }) =>
    (await admin.rows('SHOW SESSIONS')).find((row) => row.database === database);
  const valuesOf = async (db, text) =>
    Object.fromEntries((await db.rows(text)).map(({ Name, Value }) => [Name, Value]));

  test('CANCEL SESSION stops the running statement, and not those behind it', async () => {
    const [admin, db] = [await client(other), await clientInNewDatabase(server, NUMBERS)];
    const outcomes = Promise.allSettled([db.query(ENDLESS), db.rows('SELECT 1 AS one')]);
    await eventually(() => sessionIn(admin, db)).toMatchObject({
      state: 'active',
      current_query: ENDLESS,
      client_ip: '127.0.0.1',
    });
    await admin.query(`CANCEL SESSION ${(await sessionIn(admin, db)).session_id}`);
    expect(await outcomes).toMatchObject([{ reason: { code: 'ERR_CANCELLED' } }, { value: [{ one: 1 }] }]);
  });

  test('INVALIDATE SESSION closes the connection, and rolls its transaction back', async () => {
    const [admin, db] = [await client(other), await clientInNewDatabase(server, NUMBERS)];
    await db.query('BEGIN; DELETE FROM numbers CONFIRMED');
    const { session_id: id } = await sessionIn(admin, db);
    expect(await admin.rows(`SHOW SESSION "${id}"`)).toMatchObject([
      { state: 'idle in transaction', transaction_id: expect.any(String) },
    ]);
    await admin.query(`INVALIDATE SESSION ${id}`);
    await eventually(() => db.isOpen).toBe(false);
    await eventually(() => sessionIn(admin, db)).toBeUndefined();
    expect(await admin.rows(`USE "${db.database}"; SELECT COUNT(*) FROM numbers`)).toEqual([{ Count: 1000 }]);
    const own = await sessionIn(admin, db);
    expect(await admin.rows(`INVALIDATE SESSION ${own.session_id}`)).toMatchObject([{ session_id: own.session_id }]);
    await eventually(() => admin.isOpen).toBe(false);
  });

  test('RENAME DATABASE needs FORCE while others use it, and takes its own session along', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    const user = await client(other, { database: db.database });
    const rename = `RENAME DATABASE "${db.database}" TO "${db.database}-new"`;
    await expect(db.query(rename)).rejects.toThrow('1 active session(s) detected. Use FORCE');
    expect((await db.rows(`${rename} FORCE`))[0].message).toContain('1 session(s) were terminated');
    await eventually(() => user.isOpen).toBe(false);
    expect(await db.rows('SELECT COUNT(*) FROM numbers')).toEqual([{ Count: 1000 }]);
    await expect(db.query(`USE "${db.database}"`)).rejects.toThrow('not found');
  });

  test('MONITOR sends snapshots until STOP MONITOR', async () => {
    const wire = await openWire(other.port);
    await wire.ask(server.url);
    expect((await wire.ask('MONITOR SESSION "none"')).error).toBe("session 'none' not found");
    expect((await wire.ask('MONITOR SESSIONS INTERVAL 99')).error).toContain('from 100 to 60000');
    wire.socket.write('/* watch */ MONITOR SESSIONS INTERVAL 100\x04');
    expect(await wire.through('\n')).toBe('MONITOR:v1\n');
    expect(JSON.parse(await wire.through('\n'))).toMatchObject({ type: 'sessions', interval_ms: 100 });
    const db = await clientInNewDatabase(server);
    for (let rows = []; !rows.some(({ database }) => database === db.database); ) {
      expect(await wire.through('\n')).toMatch(/^SNAPSHOT:\d{13}\n$/);
      rows = JSON.parse(await wire.through('\n'));
    }
    wire.socket.write('-- enough\nSTOP MONITOR\x04');
    while ((await wire.through('\n')) !== 'END:monitor_stopped\n');
    expect((await wire.ask('STOP MONITOR')).error).toBe('no monitor is running');
  });

  test('the statistics and settings are those of the running server', async () => {
    const db = await clientInNewDatabase(server, NUMBERS);
    await client(other);
    const before = await valuesOf(db, 'SHOW CACHE STATS');
    for (let count = 0; count < 3; count++) await db.query('SELECT SUM(n) FROM numbers');
    const after = await valuesOf(db, 'SHOW CACHE STATS');
    expect(after.plan_cache_hits - before.plan_cache_hits).toBe(2);
    expect(after.page_cache_hits).toBeGreaterThan(before.page_cache_hits);
    await eventually(() => valuesOf(db, 'SHOW SERVER STATS')).toMatchObject({
      sessions: 2,
      active_sessions: 1,
      gateways: server.add ? 2 : 1,
    });
    expect(await valuesOf(db, 'SHOW SETTINGS')).toMatchObject({
      mode,
      port: server.port,
      authEnabled: true,
      rootPassword: '[redacted]',
    });
  });
});
