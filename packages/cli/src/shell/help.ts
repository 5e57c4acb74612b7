/** Statements by example. A test parses each one. */
import { SyndrError } from '@syndrdb/client';

export const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  select: [
    'SELECT title, price FROM books WHERE price < 20 ORDER BY price DESC LIMIT 10;',
    'SELECT a.name, COUNT(*) AS books FROM books b JOIN authors a ON a.id = b.author_id GROUP BY a.name;',
    'SELECT * FROM authors WITH RELATIONSHIP "written";',
  ],
  insert: [
    "INSERT INTO books (id, title) VALUES (1, 'Emma'), (2, 'Persuasion') RETURNING DocumentID;",
    "INSERT INTO books (id, title) VALUES (1, 'Emma') ON CONFLICT (id) DO UPDATE SET title = EXCLUDED.title;",
    'ADD DOCUMENT TO BUNDLE "books" WITH ({"id" = 3}, {"title" = "Sanditon"});',
  ],
  update: ['UPDATE books SET price = price * 2 WHERE id = 1;', 'UPDATE books SET stock = 0 CONFIRMED;'],
  delete: ['DELETE FROM books WHERE stock = 0;', 'DELETE FROM books CONFIRMED;'],
  create: [
    'CREATE DATABASE "shop";',
    '-- A field is {name, type, required, unique, default}',
    'CREATE BUNDLE "books" WITH FIELDS ({"id", INT, TRUE, TRUE}, {"title", STRING, FALSE, FALSE, "untitled"});',
    'CREATE INDEX "by_title" ON "books" ("title");',
    'CREATE VIEW "cheap" AS SELECT * FROM books WHERE price < 10;',
    'CREATE RELATIONSHIP "written" FROM BUNDLE "authors" FIELD "id" TO BUNDLE "books" FIELD "author_id" TYPE "1toMany";',
  ],
  alter: [
    'UPDATE BUNDLE "books" ADD FIELD {"pages", INT, FALSE, FALSE};',
    'UPDATE BUNDLE "books" REMOVE FIELD "pages";',
    'UPDATE BUNDLE "books" RENAME TO "titles";',
  ],
  drop: ['DROP BUNDLE "books" WITH FORCE;', 'DROP INDEX "by_title";', 'DROP DATABASE IF EXISTS "shop";'],
  begin: ['BEGIN;', 'SAVEPOINT before;', 'ROLLBACK TO before;', 'COMMIT;', 'ROLLBACK;'],
  explain: ['EXPLAIN SELECT * FROM books WHERE id = 1;', 'EXPLAIN ANALYZE SELECT COUNT(*) FROM books;'],
  trigger: ['CREATE TRIGGER tidy ON books BEFORE INSERT FOR EACH DOCUMENT EXECUTE (SET NEW title = TRIM(NEW.title));'],
  migration: [
    'START MIGRATION CREATE INDEX "by_price" ON "books" ("price"); COMMIT;',
    'APPLY MIGRATION WITH VERSION 1;',
    'APPLY ROLLBACK TO VERSION 0;',
  ],
  backup: ['BACKUP DATABASE "shop" TO "shop.sdb";', 'RESTORE DATABASE FROM "shop.sdb" AS "copy";'],
  grant: ['CREATE USER "ada" PASSWORD "…";', 'GRANT "read" ON DATABASE "shop" TO USER "ada";', 'SHOW GRANTS;'],
  show: ['SHOW DATABASES;', 'SHOW BUNDLES;', 'SHOW INDEXES;', 'SHOW SESSIONS;', 'SHOW SETTINGS;', 'SHOW CLUSTER;'],
};

export const TOPICS: readonly string[] = Object.keys(EXAMPLES);

export function helpOn(words: string): string {
  const topic = words
    .toLowerCase()
    .split(/\s+/)
    .findLast((word) => TOPICS.includes(word));
  if (!topic) throw new SyndrError('ERR_SYNTAX', `topic '${words}' not found: the topics are ${TOPICS.join(', ')}`);
  return `${EXAMPLES[topic].join('\n')}\n`;
}
