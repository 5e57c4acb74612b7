/**
 * Generated schema changes and writes, with expressions that fail on some of the data. Each must be refused cleanly or be
 * one that the storage nodes can follow, also after a crash. `SCHEMA_SEEDS=first-last` runs other seeds.
 */
import { expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { hasNats, startCluster } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';

const [FIRST_SEED, LAST_SEED] = (process.env.SCHEMA_SEEDS ?? '1-3').split('-').map(Number);
const STEPS = 70;

/** By field: its type, a harmless value for each id, and the awkward ones that a few documents have. */
const FIELDS = {
  x: ['INT', (id) => 1 + (id % 7), ['0', '-1', '9223372036854775807', '-9223372036854775807 - 1']],
  f: ['FLOAT', (id) => `${1 + (id % 5)}.5`, ['0.0', '-1.5', '1e308', '5e-324']],
  s: ['STRING', (id) => `'${id % 50}'`, ["''", "'abc'", "'a\\u0000😀'", "REPEAT('é', 3000)", "'1e999'"]],
  d: ['DATETIME', (id) => `'2024-01-${10 + (id % 9)}'`, ["'9999-12-31 23:59:59'", "'0001-01-01'"]],
  j: ['JSON', (id) => `{"k": ${id % 3}}`, ['{"k": "x"}', '[]', '{"$int": "x"}', '{"k": 1e300}']],
};
const NUMBERS = [
  ...[
    '10 / x',
    'id % x',
    'x * 1000',
    'ABS(x)',
    'x + id',
    '0 - x',
    'SQRT(f)',
    'LOG(f)',
    'f * 1e10',
    '1 / f',
    'POWER(f, x)',
  ],
  ...['CAST(s AS INT)', 'CAST(f AS INT)', 'CAST(s AS FLOAT)', 'CAST(j.k AS INT)', "LENGTH(REPEAT('a', x))"],
  ...['LENGTH(SUBSTRING(s, 1, x))', 'EXTRACT(YEAR FROM d + INTERVAL 1 DAY)', 'EXTRACT(DAY FROM d - INTERVAL 1 YEAR)'],
];

class Generator {
  #dice: Dice;
  #nextId = 0;

  constructor(seed) {
    this.#dice = new Dice(seed);
  }

  insert(count, awkwardOneIn) {
    const dice = this.#dice;
    const row = (id) =>
      Object.values(FIELDS).map(([, usual, awkward]) =>
        dice.oneIn(awkwardOneIn) ? dice.pick([...awkward, 'NULL']) : usual(id),
      );
    const rows = Array.from({ length: count }, () => `(${this.#nextId}, ${row(this.#nextId++)})`);
    return `INSERT INTO t (id, ${Object.keys(FIELDS)}) VALUES ${rows}`;
  }

  #condition(depth = 2) {
    const dice = this.#dice;
    const simple = () =>
      dice.choose(
        () => `${dice.pick(NUMBERS)} ${dice.pick(['>', '<', '='])} ${dice.below(9)}`,
        () => `id ${dice.pick(['=', '<'])} ${dice.below(20)}`,
        () => dice.pick(['x BETWEEN 1 AND 7', 'x IN (1, 2)', 'f IS NULL', "s = '3'", 'false', 'true', 'NULL']),
      );
    if (depth === 0 || dice.oneIn(4)) return simple();
    const [left, right] = [this.#condition(depth - 1), this.#condition(depth - 1)];
    return dice.pick([
      `${left} AND ${right}`,
      `${left} AND ${right}`,
      `(${left} OR ${right})`,
      `NOT (${left})`,
      `CASE WHEN ${left} THEN ${right} ELSE false END`,
    ]);
  }

  #index() {
    const dice = this.#dice;
    const keys = dice.some(2, () => (dice.oneIn(3) ? `(${dice.pick(NUMBERS)})` : dice.pick(Object.keys(FIELDS))));
    const where = dice.oneIn(5) ? '' : `WHERE ${this.#condition()}`;
    return `CREATE ${dice.maybe(5, 'UNIQUE')} INDEX i${dice.below(30)} ON t (${keys}) ${where}`;
  }

  statement() {
    const dice = this.#dice;
    const field = dice.pick(Object.keys(FIELDS));
    const [type, , awkward] = FIELDS[field];
    const added = `n${dice.below(3)}`;
    return dice.choose(
      ...Array(6).fill(() => this.#index()),
      () => `DROP INDEX IF EXISTS i${dice.below(30)}`,
      () => this.insert(2, 4),
      () => `UPDATE t SET ${field} = ${dice.pick(awkward)} WHERE id = ${dice.below(this.#nextId)}`,
      () => `DELETE FROM t WHERE ${field} = ${dice.pick(awkward)}`,
      () => `UPDATE BUNDLE "t" ADD FIELD {"${added}", ${type}, false, false, ${dice.pick(awkward)}}`,
      () =>
        `UPDATE BUNDLE "t" SET ({MODIFY "${added}" = "${added}", ${dice.pick(['INT', 'STRING', 'JSON'])}, false, false})`,
      () => `CREATE INDEX a${dice.below(9)} ON t (${added}) WHERE CAST(${added} AS INT) > 0 AND id = 1`,
      () => `UPDATE BUNDLE "t" REMOVE FIELD "${added}"`,
      () => `BEGIN; ${dice.some(3, () => this.statement().replaceAll(/BEGIN;|; COMMIT/g, '')).join('; ')}; COMMIT`,
      () => `SELECT COUNT(${Object.keys(FIELDS).join('), COUNT(')}) FROM t`,
    );
  }
}

async function contents(db) {
  const indexes = await db.rows('SHOW INDEXES');
  expect(indexes.filter(({ IsValid }) => !IsValid)).toEqual([]);
  return { indexes, documents: await db.rows('SELECT * FROM t') };
}

test.each([
  { mode: 'standalone', start: spawnServer, crash: (server) => server.kill().then(() => server.restart()) },
  ...(hasNats
    ? [
        {
          mode: 'cluster',
          start: (settings) => startCluster(settings, 2),
          crash: (cluster) => cluster.restart('SIGKILL'),
        },
      ]
    : []),
])(
  '$mode: no schema change stops a node, or leaves an index invalid',
  { timeout: 120_000 * (1 + LAST_SEED - FIRST_SEED) },
  async ({ start, crash }) => {
    const server = await start({ checkpointIntervalSeconds: 1 });
    onTestFinished(() => server.dispose());
    const fields = Object.entries(FIELDS).map(([name, [type]]) => `{"${name}", ${type}, false, false}`);
    const [before, outcomes] = [new Map(), new Set()];
    let db = await client(server);
    for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) {
      const generator = new Generator(seed);
      await db.query(
        `CREATE DATABASE "d${seed}"; USE "d${seed}"; CREATE BUNDLE "t" WITH FIELDS ({"id", INT, true, true}, ${fields})`,
      );
      await db.query(generator.insert(1500, 400));
      for (let step = 0; step < STEPS; step++) {
        const statement = generator.statement();
        const code = await db.query(statement).then(
          () => 'done',
          (error) => error.code,
        );
        expect(code, `seed ${seed}: ${statement}`).not.toMatch(/INTERNAL|CONNECTION|UNAVAILABLE|SYNTAX|INDEX_INVALID/);
        await db.query('ROLLBACK');
        if (/^CREATE.* WHERE /.test(statement)) outcomes.add(code);
      }
      before.set(seed, await contents(db));
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['done', 'ERR_INVALID_VALUE']));

    await crash(server);
    db = await client(server);
    for (const [seed, expected] of before) {
      await db.query(`USE "d${seed}"`);
      expect(await contents(db), `seed ${seed}`).toEqual(expected);
    }
    await server.stop();
    expect(await syndrdb(['check', server.dataDir])).toMatchObject({ code: 0 });
  },
);
