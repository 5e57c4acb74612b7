/** Logging in, and what the server's output says of it. */
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { client, uniqueName } from '../support/clients.fixture.ts';
import { eventually, MODES } from '../support/cluster.fixture.ts';
import { AUTH, spawnServer, temporaryDirectory } from '../support/server.fixture.ts';
import { openWire } from '../support/wire.fixture.ts';

const FAILED = { code: 'ERR_AUTHENTICATION', message: 'Authentication failed' };

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  /** In a cluster, a second gateway. */
  let other;
  beforeAll(async () => {
    server = await start({ ...AUTH, loginTimeoutSeconds: 2 });
    other = server.add ? (await server.add('gateway')).listening : server;
  });
  afterAll(() => server.dispose());

  async function newUser() {
    const login = { user: uniqueName('ü'), password: 'pass:wörd; "x"' };
    await (await client(server)).query(`CREATE USER "${login.user}" PASSWORD $1`, [login.password]);
    return login;
  }

  test('five failures, through any gateways, lock a user out until UNLOCK USER', async () => {
    const [root, login] = [await client(server), await newUser()];
    const shown = async () => (await root.rows('SHOW USERS')).find(({ Name }) => Name === login.user);
    for (const gateway of [server, other, server, other, server])
      await expect(client(gateway, { ...login, password: 'guess' })).rejects.toMatchObject(FAILED);
    await eventually(shown).toMatchObject({ IsLockedOut: true, FailedLoginAttempts: 5 });
    for (const gateway of [server, other]) await expect(client(gateway, login)).rejects.toMatchObject(FAILED);
    await expect(client(server, { user: 'nobody' })).rejects.toMatchObject(FAILED);
    await root.query(`UNLOCK USER "${login.user}"`);
    expect(await shown()).toMatchObject({ IsLockedOut: false, FailedLoginAttempts: 0, LockoutExpiresOn: null });
    expect(await (await client(other, login)).rows('PING')).toEqual(['PONG']);
  });

  test.each(['abc;', 'abc ', 'a:compress=zstd'])(
    'the password %j logs in with an option after it',
    async (password) => {
      const user = uniqueName('u');
      await (await client(server)).query(`CREATE USER "${user}" PASSWORD $1`, [password]);
      const url = `syndrdb://127.0.0.1:${server.port}:primary:${user}:${password}:compress=none`;
      expect((await (await openWire(server.port)).ask(url)).error).toBeUndefined();
      expect(await (await client(server, { user, password })).rows('PING')).toEqual(['PONG']);
    },
  );

  test('a missing database is named only to one who has the password', async () => {
    await expect(client(server, { database: 'none' })).rejects.toThrow("database 'none' not found");
    await expect(client(server, { database: 'none', password: 'guess' })).rejects.toMatchObject(FAILED);
  });

  test.each([
    ['no connection string', 'SHOW USERS\x04', 'Authentication failed'],
    ['a large login', `syndrdb://h:1:primary:root:${'x'.repeat(9000)}\x04`, 'maxLoginSizeKB = 8'],
    ['a login that never ends', 'x'.repeat(100_000), 'maxLoginSizeKB = 8'],
    ['silence', 'syndrdb', 'loginTimeoutSeconds = 2'],
  ])('%s closes the connection', async (_, text, message) => {
    const wire = await openWire(server.port);
    wire.socket.write(text);
    expect((await wire.reply()).error).toContain(message);
    expect(await wire.rest()).toBe('');
  });

  test('a large command may follow the login without waiting for it', async () => {
    const wire = await openWire(server.port);
    wire.socket.write(`${server.url}\x04SELECT LENGTH('${'x'.repeat(500_000)}') AS n\x04`);
    expect([(await wire.reply()).status, (await wire.reply()).Result]).toEqual(['success', [{ n: 500_000 }]]);
  });

  test('FORCE ends the connections of the user, on every gateway', async () => {
    const [root, login] = [await client(server), await newUser()];
    const connections = [await client(server, login), await client(other, login)];
    await root.query(`UPDATE USER "${login.user}" SET PASSWORD = "second"`);
    expect(await connections[1].rows('PING')).toEqual(['PONG']);
    const [{ message }] = await root.rows(`UPDATE USER "${login.user}" SET PASSWORD = "third" FORCE`);
    expect(message).toContain('2 session(s) were terminated');
    await eventually(() => connections.some(({ isOpen }) => isOpen)).toBe(false);
    await client(other, { ...login, password: 'third' });
  });
});

test('a generated root password is printed once, and no password reaches a log or a reply', async () => {
  const dataDir = temporaryDirectory();
  const auditLogFile = join(dataDir, 'audit.log');
  const server = await spawnServer({ authEnabled: true, dataDir, auditLogFile, slowQueryMs: 1 });
  onTestFinished(() => server.dispose());
  const [, password] = /root, which is not shown again, is (\w{24})\n/.exec(server.output.stderr);
  const root = await client(server, { password });
  await root.query('CREATE USER kim PASSWORD "hunter2"; GRANT "Read" TO USER kim');
  await root.query('BEGIN; CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true}); ROLLBACK');
  const kim = await client(server, { user: 'kim', password: 'hunter2' });
  await expect(kim.query('CREATE USER lee PASSWORD "hunter3"')).rejects.toThrow('permission denied');
  await expect(client(server, { user: 'kim', password: 'hunter4' })).rejects.toMatchObject(FAILED);
  const sessions = await root.rows('UPDATE USER kim SET PASSWORD = "hunter5"; SHOW SESSIONS');
  expect(sessions[0].current_query).toBe('UPDATE USER kim [redacted]');

  const audit = readFileSync(auditLogFile, 'utf8');
  const entries = audit
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries[0]).toMatchObject({ user: null, address: null, msg: "created user 'root'" });
  expect(entries.map(({ event, user }) => `${user ?? 'server'} ${event}`)).toEqual([
    'server createUser',
    'root login',
    'root createUser',
    'root changePermission',
    'root createBundle',
    'root rollback',
    'kim login',
    'kim refusal',
    'kim failedLogin',
    'root updateUser',
  ]);
  await eventually(() => server.output.stdout).toContain(
    '"statement":"CREATE USER kim [redacted]","msg":"slow statement"',
  );
  const shown = JSON.stringify([sessions, await root.rows('SHOW USERS'), await root.rows('SHOW SETTINGS')]);
  expect(audit + server.output.stdout + shown).not.toMatch(new RegExp(`hunter|argon2|${password}`));

  renameSync(auditLogFile, `${auditLogFile}.1`);
  process.kill(server.pid, 'SIGHUP');
  await eventually(() => readFileSync(auditLogFile, 'utf8')).toBe('');
  await server.restart();
  await client(server, { password });
  expect(server.output.stderr).toBe('');
});
