/**
 * A workload whose results can be checked. Clients move money between accounts, and note each transfer in a ledger in
 * the same transaction. Afterwards every acknowledged transfer must be in the ledger, none that failed, and the balances
 * must be exactly what the ledger says; meanwhile readers must always see the whole total, and every acknowledged transfer.
 */
import { connect } from '@syndrdb/client';

const OPENING_BALANCE = 1000;

export async function openBank(url: string, accountCount: number) {
  const db = await connect(url);
  await db.query(`
    CREATE BUNDLE "accounts" WITH FIELDS ({"id", INT, true, true}, {"balance", INT, true, false}, {"note", STRING, false, false});
    CREATE BUNDLE "ledger" WITH FIELDS ({"id", INT, true, true}, {"payer", INT, true, false}, {"payee", INT, true, false});
    INSERT INTO accounts VALUES ${Array.from({ length: accountCount }, (_, id) => `(${id}, ${OPENING_BALANCE}, NULL)`)}`);
  await db.close();
  return new Bank(accountCount);
}

class Bank {
  acknowledged = new Set<number>();
  /** Transfers whose outcome the client could not learn. */
  uncertain = new Set<number>();
  errors = [];
  anomalies: string[] = [];
  #accountCount: number;
  #lastId = 0;

  constructor(accountCount: number) {
    this.#accountCount = accountCount;
  }

  /** Runs writers and a reader until the returned function is called. A client whose connection ends, ends. */
  run(url: string, writerCount: number, noteLength = 10) {
    let isRunning = true;
    const loop = async (step) => {
      const db = await connect(url);
      while (isRunning && db.isOpen) await step(db).catch((error) => this.errors.push(error));
      await db.close();
    };
    const writers = Array.from({ length: writerCount }, () => loop((db) => this.#transfer(db, noteLength)));
    const clients = Promise.all([...writers, loop((db) => this.#audit(db))]);
    return async () => {
      isRunning = false;
      await clients;
    };
  }

  /** What is wrong with the data, if anything. */
  async faults(url: string) {
    const db = await connect(url);
    const read = async (text) => (await db.query(text)).rows;
    const [ledger, accounts] = [
      await read('SELECT id, payer, payee FROM ledger'),
      await read('SELECT id, balance FROM accounts ORDER BY id + 0'),
    ];
    const indexed = await read(
      `SELECT id, balance FROM accounts WHERE id IN (SELECT id FROM accounts) AND id >= 0 ORDER BY id LIMIT 50`,
    );
    await db.close();

    const ids = new Set(ledger.map(({ id }) => id));
    const balances = Array.from({ length: this.#accountCount }, (_, id) => ({ id, balance: OPENING_BALANCE }));
    for (const { payer, payee } of ledger) {
      balances[payer].balance--;
      balances[payee].balance++;
    }
    const differ = (left, right) => JSON.stringify(left) !== JSON.stringify(right);
    return [
      ...this.anomalies,
      ...[...this.acknowledged]
        .filter((id) => !ids.has(id))
        .map((id) => `transfer ${id} was acknowledged, and is lost`),
      ...[...ids]
        .filter((id) => !this.acknowledged.has(id) && !this.uncertain.has(id))
        .map((id) => `transfer ${id} failed, and is there`),
      ...(ids.size === ledger.length ? [] : ['a transfer is in the ledger twice']),
      ...(differ(accounts, balances) ? ['the balances are not what the ledger says'] : []),
      ...(differ(indexed, accounts.slice(0, 50)) ? ['the index disagrees with the documents'] : []),
    ];
  }

  async #transfer(db, noteLength: number) {
    const id = ++this.#lastId;
    const [payer, payee] = [(id * 7919) % this.#accountCount, (id * 104_729 + 1) % this.#accountCount];
    try {
      await db.transaction(async (tx) => {
        await tx.query('UPDATE accounts SET balance = balance - 1, note = $2 WHERE id = $1', [
          payer,
          String(id).padEnd(noteLength),
        ]);
        await tx.query('UPDATE accounts SET balance = balance + 1 WHERE id = $1', [payee]);
        await tx.query('INSERT INTO ledger VALUES ($1, $2, $3)', [id, payer, payee]);
      });
      this.acknowledged.add(id);
    } catch (error) {
      if (error.code === 'ERR_COMMIT_UNKNOWN' || error.code === 'ERR_CONNECTION') this.uncertain.add(id);
      throw error;
    }
  }

  async #audit(db) {
    const acknowledgedCount = this.acknowledged.size;
    const { rows } = await db.query(
      'SELECT SUM(balance) AS total, (SELECT COUNT(*) FROM ledger) AS transfers FROM accounts',
    );
    const [{ total, transfers }] = rows;
    if (total !== this.#accountCount * OPENING_BALANCE) this.anomalies.push(`a reader saw a total of ${total}`);
    if (transfers < acknowledgedCount)
      this.anomalies.push(`a reader saw ${transfers} of ${acknowledgedCount} acknowledged transfers`);
  }
}
