/** Whatever a client sends or a file holds, the answer is a result or an error of ours, and the server goes on. */
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { parseConnectionString } from '@syndrdb/protocol';
import { splitScript } from '@syndrdb/syndrql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { client, clientInNewDatabase } from '../support/clients.fixture.ts';
import { contentsOf } from '../support/contents.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';
import { mutated, SCALE, SEED } from './mutations.fixture.ts';

const TRANSCRIPTS = join(import.meta.dirname, '../transcripts');
const TOKEN = /'[^']*'|"[^"]*"|[\p{L}\d_.]+|[<>=!|:]+|\S/gu;
const EDGES = [
  "''",
  '0',
  '-1',
  'NULL',
  '9223372036854775807',
  '1e308',
  "'\\u0000'",
  "'0001-01-01'",
  '[]',
  '{}',
  '$1',
  '*',
  'TRUE',
];
const BYTES = [0, 4, 5, 10, 13, 34, 39, 48, 57, 58, 59, 92, 0x7f, 0x80, 0xc3, 0xff];
const TIMEOUT_MS = 120_000 * SCALE;

let server;
beforeAll(async () => {
  server = await spawnServer({ queryTimeoutSeconds: 5, graphqlEnabled: true });
});
afterAll(() => server.dispose());

const kindOf = (token) => (/^['"]/.exec(token) ?? /^[A-Z]/.exec(token)?.fill('A') ?? [/^\w/.test(token)])[0];

test.each(readdirSync(TRANSCRIPTS))('statements made from %s', { timeout: TIMEOUT_MS }, async (name) => {
  const dice = new Dice(SEED);
  const commands = readFileSync(join(TRANSCRIPTS, name), 'utf8').match(/(?<=^\w*> ).*(?:\n {2}.*)*/gm);
  const statements = commands.flatMap((command) => splitScript(command).statements.map(({ text }) => text));
  const spares = [...EDGES, ...new Set(statements.flatMap((text) => text.match(TOKEN)))];
  // A token of the same kind more often leaves a statement that parses, and so tests what lies behind the parser.
  const likened = (token) =>
    dice.oneIn(8)
      ? dice.pick(dice.oneIn(3) ? EDGES : spares.filter((spare) => kindOf(spare) === kindOf(token)))
      : token;
  const db = await clientInNewDatabase(server);
  const outcomeOf = (text) =>
    db.query(text).then(
      () => 'ran',
      (error) => error.code,
    );
  const counts = { ran: 0 };
  for (const statement of statements) {
    const tokens = statement.match(TOKEN);
    const variants = Array.from({ length: 8 * SCALE }, (_, at) =>
      (at % 2 ? mutated(dice, tokens, spares) : tokens.map(likened)).join(' '),
    );
    // Each is undone, so that the next meets the transcript's own data.
    const outcomes = await Promise.all(
      variants.map(async (text) => (await Promise.all(['BEGIN', text, 'ROLLBACK'].map(outcomeOf)))[1]),
    );
    expect.soft(variants.filter((_, at) => /INTERNAL|CONNECTION/.test(outcomes[at]))).toEqual([]);
    counts.ran += outcomes.filter((outcome) => outcome === 'ran').length;
    await outcomeOf(statement);
  }
  expect(counts.ran).toBeGreaterThan(statements.length / 4);
});

test('bytes on the wire', { timeout: TIMEOUT_MS }, async () => {
  const dice = new Dice(SEED);
  const login = 'syndrdb://[::1]:1776:primary:root:pass:word:compress=zstd,streaming=chunked&params=json;';
  const commands = [
    'SELECT $1, $2\x05"a"\x05[1]',
    "SELECT 'a\x04\x04b' /* c */",
    'GRAPHQL::{"query":"{ databases { name } }"}',
    'MONITOR SESSIONS',
    'STOP MONITOR',
    'PING',
  ];
  for (let count = 0; count < 300 * SCALE; count++) {
    const pieces = [login, ...dice.some(4, () => dice.pick(commands))].map((text) =>
      Buffer.from(`${text}${dice.oneIn(9) ? '\n' : '\x04'}`),
    );
    const bytes = Buffer.concat(
      pieces.map((piece) => (dice.oneIn(2) ? Buffer.from(mutated(dice, piece, BYTES)) : piece)),
    );
    expect(() => parseConnectionString(bytes.toString())).not.toThrow();
    const socket = connect(server.port, '127.0.0.1').end(bytes);
    let reply = '';
    socket.on('data', (read) => {
      reply += read;
    });
    await once(socket, 'close').catch(() => undefined);
    expect(reply, JSON.stringify(bytes.toString('latin1'))).not.toContain('ERR_INTERNAL');
  }
  expect((await (await client(server)).query('PING')).result).toBe('PONG');
});

test.each(['none', 'gzip', 'zstd'])(
  'a changed backup, with compression %s',
  { timeout: TIMEOUT_MS },
  async (compression) => {
    const dice = new Dice(SEED);
    const db = await clientInNewDatabase(
      server,
      readFileSync(join(import.meta.dirname, '../../examples/bookshop.syndrql'), 'utf8'),
    );
    const expected = await contentsOf(db);
    const directory = join(server.dataDir, 'backups');
    await db.query(`BACKUP DATABASE "${db.database}" TO "good.sdb" WITH COMPRESSION = '${compression}'`);
    const good = readFileSync(join(directory, 'good.sdb'));
    const places = [...good.keys()].filter((at) => good[at] !== 0);
    let refusedCount = 0;
    for (let count = 0; count < 60 * SCALE; count++) {
      const flipped = Buffer.from(good);
      flipped[dice.pick(places)] ^= 1 << dice.below(8);
      writeFileSync(join(directory, 'bad.sdb'), count % 3 ? flipped : Buffer.from(mutated(dice, good, BYTES)));
      const refusal = await db.query('RESTORE DATABASE FROM "bad.sdb" AS "copy"; USE "copy"').then(
        () => undefined,
        (error) => error,
      );
      if (refusal) expect(`${refusal.code} ${refusal.message}`).toMatch(/^ERR_BACKUP .*bad\.sdb/);
      else {
        expect(await contentsOf(db)).toEqual(expected);
        await db.query('USE "primary"; UNLOCK DATABASE "copy"; DROP DATABASE "copy" WITH FORCE');
      }
      refusedCount += Number(refusal !== undefined);
    }
    expect(refusedCount).toBeGreaterThan(30);
  },
);
