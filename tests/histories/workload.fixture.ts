/**
 * What clients do while faults strike, and the checks of what they saw. It needs only `query(text)`, which gives rows or
 * fails with a `code`, and so runs against a simulated cluster and a real one alike.
 */
import { anomaliesIn } from './list-append.fixture.ts';

const ACCOUNTS = 12;
const BALANCE = 100;
const APPENDS_PER_WINDOW = 24;
const APPENDS_PER_CLAIM = 4;
const CLAIMS_KEPT = 50;
const MAY_HAVE_COMMITTED = ['ERR_COMMIT_UNKNOWN', 'ERR_CONNECTION'];
const EXPECTED = /^ERR_(COMMIT_UNKNOWN|CONNECTION|UNAVAILABLE|SNAPSHOT_TOO_OLD|TIMEOUT|TRANSACTION_\w+|\w+_VIOLATION)$/;

export const SCHEMA = `
  CREATE BUNDLE "lists" WITH FIELDS ({"k", INT, true, true}, {"v", STRING, true, false});
  CREATE BUNDLE "accounts" WITH FIELDS ({"id", INT, true, true}, {"balance", INT, true, false});
  CREATE BUNDLE "parents" WITH FIELDS ({"id", INT, true, true});
  CREATE BUNDLE "children" WITH FIELDS ({"name", INT, true, true}, {"parent", INT, true, false});
  CREATE RELATIONSHIP "has" FROM BUNDLE "parents" FIELD "id" TO BUNDLE "children" FIELD "parent" TYPE "0toMany";
  INSERT INTO accounts VALUES ${Array.from({ length: ACCOUNTS }, (_, id) => `(${id}, ${BALANCE})`)}`;

/** Each must be 0. The sums make the planner scan, where it would otherwise trust the index that is being checked. */
const INVARIANTS = {
  'the money adds up': `SELECT SUM(balance) - ${ACCOUNTS * BALANCE} AS n FROM accounts`,
  'no account is overdrawn': 'SELECT COUNT(*) AS n FROM accounts WHERE balance + 0 < 0',
  'an index agrees with a scan': `SELECT (SELECT COUNT(*) FROM accounts WHERE balance = ${BALANCE})
    - (SELECT COUNT(*) FROM accounts WHERE balance + 0 = ${BALANCE}) AS n`,
  'unique values are unique': `SELECT (SELECT COUNT(name) - COUNT(DISTINCT name) FROM children)
    + (SELECT COUNT(id) - COUNT(DISTINCT id) FROM parents) AS n`,
  'every child has its parent':
    'SELECT COUNT(*) AS n FROM children WHERE parent + 0 NOT IN (SELECT id + 0 FROM parents)',
};
const SCHEMA_CHANGES = [
  'CREATE INDEX "by_balance" ON "accounts" ("balance")',
  'DROP INDEX "by_balance"',
  'UPDATE BUNDLE "lists" ADD FIELD {"extra", INT, true, false, 7}',
  'UPDATE BUNDLE "lists" REMOVE FIELD "extra"',
];

const listIn = (row) => (row?.v.split(' ').slice(1) ?? []).map(Number);

export class Workload {
  readonly faults: string[] = [];
  /** By kind of step, so that a run in which one kind always fails is noticed. */
  readonly successCounts = { lists: 0, transfer: 0, keys: 0, claim: 0, invariant: 0, changeSchema: 0 };
  readonly history = [];
  /** What a step is drawn from. */
  kinds = ['lists', 'lists', 'lists', 'transfer', 'keys', 'claim', 'invariant'];
  readonly #dice;
  /** Orders the starts and ends of all clients, which share one process. */
  #time = 0;
  #lastValue = 0;

  constructor(dice) {
    this.#dice = dice;
  }

  /** One transaction. It leaves the session outside any, or lost. */
  async step(query) {
    const kind = this.#dice.oneIn(25) ? 'changeSchema' : this.#dice.pick(this.kinds);
    try {
      await this[kind](query);
      this.successCounts[kind]++;
    } catch (error) {
      if (!EXPECTED.test(error.code)) this.faults.push(`an unexpected error: ${error.code} ${error.message}`);
      await query('ROLLBACK').catch(() => undefined);
    }
  }

  /** Once the clients have stopped, and nothing is on its way to the log. Returns all that is wrong. */
  async verdict(query) {
    for (const name of Object.keys(INVARIANTS)) await this.invariant(query, name);
    const rows = await query('SELECT k, v FROM lists');
    const lists = new Map(rows.map((row) => [row.k, listIn(row)]));
    if (lists.size < rows.length) this.faults.push('a list was created twice');
    return [...this.faults, ...anomaliesIn(this.history, lists)];
  }

  async lists(query, mayAppend = true) {
    const dice = this.#dice;
    const window = Math.floor(this.#lastValue / APPENDS_PER_WINDOW);
    const steps = dice.some(dice.pick([1, 4]), () => ({
      key: window + dice.below(4),
      append: dice.oneIn(2) && mayAppend ? ++this.#lastValue : undefined,
    }));
    const entry = { start: this.#time++, end: 0, outcome: 'failed', steps };
    this.history.push(entry);
    const isAlone = steps.length === 1;
    const send = (text, commits) =>
      query(text).catch((error) => {
        if (commits && MAY_HAVE_COMMITTED.includes(error.code)) entry.outcome = 'unknown';
        throw error;
      });
    if (!isAlone) await query('BEGIN');
    for (const step of steps) {
      const upsert = `INSERT INTO lists (k, v) VALUES (${step.key}, ' ${step.append}') ON CONFLICT (k) DO UPDATE SET v = lists.v || EXCLUDED.v`;
      if (step.append) await send(upsert, isAlone);
      else step.read = listIn((await query(`SELECT v FROM lists WHERE k ${dice.maybe(4, '+ 0')} = ${step.key}`))[0]);
    }
    if (!isAlone) await send('COMMIT', true);
    Object.assign(entry, { end: this.#time++, outcome: 'committed' });
  }

  /** The client does the arithmetic, so a lost update changes the total. */
  async transfer(query) {
    const dice = this.#dice;
    const from = dice.below(ACCOUNTS);
    const [to, amount] = [(from + 1 + dice.below(ACCOUNTS - 1)) % ACCOUNTS, 10 * dice.below(8)];
    await query('BEGIN');
    const balanceOf = async (id) => (await query(`SELECT balance FROM accounts WHERE id = ${id}`))[0].balance;
    const [source, target] = [await balanceOf(from), await balanceOf(to)];
    if (source >= amount) {
      await query(`UPDATE accounts SET balance = ${source - amount} WHERE id = ${from}`);
      await query(`UPDATE accounts SET balance = ${target + amount} WHERE id = ${to}`);
    }
    await query('COMMIT');
  }

  async keys(query) {
    const [parent, name, other] = [this.#dice.below(2), this.#dice.below(3), this.#dice.below(3)];
    const statement = this.#dice.pick([
      `INSERT INTO parents VALUES (${parent})`,
      `DELETE FROM parents WHERE id = ${parent}`,
      `INSERT INTO children VALUES (${name}, ${parent})`,
      `INSERT INTO children VALUES (${name}, ${parent})`,
      `UPDATE children SET name = ${other} WHERE name = ${name}`,
      `DELETE FROM children WHERE parent = ${parent}`,
    ]);
    for (const text of this.#dice.oneIn(2) ? [statement] : ['BEGIN', statement, 'COMMIT']) await query(text);
  }

  /** Clients at work together want the same new value. In `keys` they seldom do. */
  async claim(query) {
    const id = -1 - Math.floor(this.#lastValue / APPENDS_PER_CLAIM);
    await query(`INSERT INTO parents VALUES (${id})`);
    if (-id > CLAIMS_KEPT) await query(`DELETE FROM parents WHERE id < 0 AND id > ${id + CLAIMS_KEPT}`);
  }

  async changeSchema(query) {
    await query(this.#dice.pick(SCHEMA_CHANGES)).catch((error) => {
      if (error.code !== 'ERR_NOT_FOUND' && error.code !== 'ERR_ALREADY_EXISTS') throw error;
    });
  }

  async invariant(query, name = this.#dice.pick(Object.keys(INVARIANTS))) {
    const [{ n }] = await query(INVARIANTS[name]);
    if (n !== 0) this.faults.push(`it is not so that ${name}: off by ${n}`);
  }
}
