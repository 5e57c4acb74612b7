/**
 * Generated schemas, data, writes and queries must give the same answers as PostgreSQL.
 * DIFFERENTIAL_SEEDS=100-299 runs those seeds instead of the usual ones; each is 250 queries.
 */
import { PGlite } from '@electric-sql/pglite';
import { connect } from '@syndrdb/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { MODES } from '../support/cluster.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { generateQuery } from './queries.fixture.ts';
import { Referee } from './referee.fixture.ts';
import {
  createInPostgres,
  createInSyndrDB,
  generateIndexes,
  generateLoad,
  generateTables,
  generateWrite,
} from './schema.fixture.ts';

const ROUNDS = 10;
const QUERIES_PER_ROUND = 25;
const [FIRST_SEED, LAST_SEED] = (process.env.DIFFERENTIAL_SEEDS ?? '0-3').split('-').map(Number);
const SEEDS = Array.from({ length: LAST_SEED - FIRST_SEED + 1 }, (_, offset) => FIRST_SEED + offset);
const SETUPS = MODES.flatMap((mode) => [25, 1].map((queryMaxMemoryMB) => ({ ...mode, queryMaxMemoryMB })));

let postgres: PGlite;
beforeAll(async () => {
  postgres = await PGlite.create();
  await postgres.exec("SET TIME ZONE 'UTC'");
});
afterAll(() => postgres.close());

async function load(db, referee, dice, hasIndexes: boolean) {
  const tables = generateTables(dice);
  for (const table of tables) {
    await Promise.all([db.query(createInSyndrDB(table)), postgres.exec(createInPostgres(table))]);
    for (const text of generateLoad(dice, table)) await referee.run(text);
    for (const text of hasIndexes ? generateIndexes(dice, table) : []) await db.query(text);
  }
  await postgres.exec('ANALYZE');
  return tables;
}

/** Some queries run inside the transaction, where they must see its writes. */
async function playRound(referee, dice, tables) {
  const insideCount = dice.pick([0, 0, 8]);
  await referee.run('BEGIN');
  for (let count = 0; count < 4; count++) await referee.compareWrite(generateWrite(dice, tables));
  for (let count = 0; count < insideCount; count++) await referee.compareWrite(generateQuery(dice, tables));
  await referee.run(dice.oneIn(6) ? 'ROLLBACK' : 'COMMIT');
  for (let count = insideCount; count < QUERIES_PER_ROUND; count++) await referee.compare(generateQuery(dice, tables));
}

describe.each(SETUPS.map((setup, number) => ({ ...setup, number })))(
  '$mode, with $queryMaxMemoryMB MB',
  ({ start, queryMaxMemoryMB, number }) => {
    let server;
    beforeAll(async () => {
      server = await start({ queryMaxMemoryMB });
    });
    afterAll(() => server.dispose());

    test.each(SEEDS.filter((seed) => seed % SETUPS.length === number))('seed %i', async (seed) => {
      const db = await connect(server.url);
      onTestFinished(() => db.close());
      await db.query(`CREATE DATABASE "seed${seed}"; USE "seed${seed}"`);
      await postgres.exec('ROLLBACK; DROP SCHEMA public CASCADE; CREATE SCHEMA public');
      const [referee, dice] = [new Referee(db, postgres), new Dice(seed)];
      const tables = await load(db, referee, dice, seed % 3 > 0);
      for (let round = 0; round < ROUNDS; round++) {
        await playRound(referee, dice, tables);
        if (dice.oneIn(5)) await db.query('CHECKPOINT');
      }
      await db.query(`USE "primary"; DROP DATABASE "seed${seed}" FORCE`);

      expect(referee.differences.toSorted((left, right) => left.length - right.length).join('\n\n')).toBe('');
      // So that the generator cannot pass by asking nothing.
      expect(referee.counts.withRows).toBeGreaterThan(referee.counts.compared / 5);
      expect(referee.counts.undecided).toBeLessThan(referee.counts.compared / 10);
    });
  },
);
