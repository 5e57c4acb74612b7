/** Connections that are closed when the test ends, and new databases for them. */
import { randomBytes } from 'node:crypto';
import { connect } from '@syndrdb/client';
import { onTestFinished } from 'vitest';

/** Takes long enough to be cancelled, on a connection from `clientInNewDatabase` that ran `NUMBERS`. */
export const ENDLESS =
  'SELECT COUNT(*) FROM numbers a, numbers b, numbers c, numbers d WHERE a.n + b.n + c.n + d.n < 0';
export const NUMBERS = `CREATE BUNDLE "numbers" WITH FIELDS ({"n", INT, true, true});
  INSERT INTO numbers VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n})`)}`;

export function uniqueName(prefix: string) {
  return `${prefix}${randomBytes(4).toString('hex')}`;
}

/** As `root`, unless the options say otherwise. */
export async function client({ port }, options = {}) {
  const db = await connect({ host: '127.0.0.1', port, password: 'root', ...options });
  onTestFinished(() => db.close());
  return Object.assign(db, { rows: async (...query) => (await db.query(...query)).rows });
}

export async function clientInNewDatabase(server, setup = '', options = {}) {
  const database = uniqueName('d');
  const db = await client(server, options);
  await db.query(`CREATE DATABASE "${database}"; USE "${database}"; ${setup}`);
  return Object.assign(db, { database });
}

/** Logged in to the database of `root`. In `grants`, and in what `fill` is given, `<user>` and `<database>` stand for the names. */
export async function newUser(server, root, grants: string) {
  const user = uniqueName('u');
  const fill = (text) => text.replaceAll('<user>', user).replaceAll('<database>', root.database);
  await root.query(fill(`CREATE USER "<user>" PASSWORD "secret"; ${grants}`));
  return Object.assign(await client(server, { user, password: 'secret', database: root.database }), { user, fill });
}
