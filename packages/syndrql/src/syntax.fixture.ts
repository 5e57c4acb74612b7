/** Helpers for comparing trees and errors, and a sample of every statement. */
import { parseCommand } from './index.ts';

export const OPTIONS = { maxNestingDepth: 128 };

/** A tree without its offsets, and without keys whose value is undefined. */
export function shapeOf(node) {
  if (Array.isArray(node)) return node.map(shapeOf);
  if (node === null || typeof node !== 'object') return node;
  const entries = Object.entries(node).filter(
    ([key, value]) => key !== 'offset' && key !== 'end' && value !== undefined,
  );
  return Object.fromEntries(entries.map(([key, value]) => [key, shapeOf(value)]));
}

export function parseOne(text) {
  const statements = parseCommand(text, OPTIONS);
  if (statements.length !== 1) throw new Error(`${statements.length} statements in ${text}`);
  return statements[0];
}

export function errorOf(text, options = OPTIONS) {
  try {
    parseCommand(text, options);
  } catch (error) {
    return { code: error.code, message: error.message, hint: error.hint, ...error.position };
  }
  throw new Error(`parsed without an error: ${text}`);
}

/** Each entry is a statement as it is printed, and then other spellings of the same tree. */
export const SPELLINGS = [
  ['START MIGRATION DROP BUNDLE b; COMMIT', 'start migration ; DROP BUNDLE b commit'],
  ['START MIGRATION WITH VERSION 7 DESCRIPTION "a; b" DROP INDEX i; DROP VIEW v; DOWN DELETE FROM b WHERE a; COMMIT'],
  ['APPLY MIGRATION WITH VERSION 2 FORCE', 'APPLY MIGRATION WITH VERSION 2 WITH FORCE'],
  ['VALIDATE MIGRATION WITH VERSION 2'],
  ['DROP MIGRATION WITH VERSION 2'],
  ['APPLY ROLLBACK TO VERSION 0'],
  ['VALIDATE ROLLBACK TO VERSION 0'],
  ['SHOW MIGRATIONS FOR "d" WHERE Version > 1'],
  [
    `BACKUP DATABASE "d" TO "f" WITH COMPRESSION = 'zstd', INCLUDE_INDEXES = false`,
    `BACKUP DATABASE d TO 'f' WITH include_indexes = FALSE, compression = ZSTD`,
  ],
  ['RESTORE DATABASE FROM "f" AS "d"', 'RESTORE DATABASE FROM "f" AS d WITH FORCE = false'],
  ['RESTORE DATABASE FROM "f" AS "d" TO LSN 5 WITH FORCE', 'RESTORE DATABASE FROM "f" AS d WITH FORCE = true TO LSN 5'],
  ['RESTORE DATABASE FROM "f" AS "d" TO POINT IN TIME "2025-01-01 10:00"'],
  ['RESTORE DATABASE FROM "f" AS "d" TO RESTORE POINT "p"'],
  ['CREATE RESTORE POINT "p"'],
  ['DROP RESTORE POINT IF EXISTS "p"'],
  ['SHOW RESTORE POINTS'],
  ['SHOW BACKUPS'],
  ['LOCK DATABASE "d" FOR "repair" COMMENT "until noon"'],
  ['UNLOCK DATABASE "d"'],
  ['SELECT * FROM "b"', 'select documents from bundle b', 'SELECT ALL * FROM `b` LIMIT ALL', '((SELECT * FROM (b)))'],
  ['SELECT DISTINCT a AS "x", "t".* FROM "b" AS "t"', 'SELECT DISTINCT a x, t.* FROM b t'],
  ['SELECT * FROM "b" LIMIT 1', 'SELECT TOP 1 * FROM b', 'SELECT * FROM b FETCH FIRST ROW ONLY'],
  [
    'SELECT `top`, `documents`, `all`, `interval` - 3, date, count, key, status, order, end FROM "b"',
    'SELECT top, documents, all, interval - 3, date, count, key, status, order, end FROM b',
  ],
  [
    'SELECT a FROM "b" WHERE c WITH RELATIONSHIP "r", "s" GROUP BY a HAVING d ORDER BY a DESC NULLS LAST, e LIMIT 2 OFFSET $1 FOR UPDATE',
    'SELECT a FROM b FOR UPDATE OFFSET ? ROWS FETCH NEXT 2 ROWS ONLY ORDER BY a DESC NULLS LAST, e ASC HAVING d GROUP BY a WITH RELATIONSHIP r, s WHERE c',
  ],
  [
    'SELECT * FROM "a" LEFT JOIN "b" ON x FULL JOIN "c" USING ("k") NATURAL JOIN "d" CROSS JOIN "e", "f"',
    'SELECT * FROM a LEFT OUTER JOIN BUNDLE b ON x FULL JOIN c USING (k) NATURAL INNER JOIN d CROSS JOIN e, f',
  ],
  [
    'SELECT * FROM "a" JOIN ("b" RIGHT JOIN (SELECT 1) AS "c" ("n") ON x) ON y',
    'SELECT * FROM a JOIN ((b RIGHT JOIN ((SELECT 1)) c (n) ON x)) ON y',
  ],
  ['SELECT * FROM (SELECT 1 UNION SELECT 2) AS "t"', 'SELECT * FROM ((SELECT 1) UNION DISTINCT (SELECT 2)) t'],
  [
    'SELECT 1 UNION ALL (SELECT 2 INTERSECT SELECT 3) EXCEPT SELECT 4 ORDER BY 1',
    'SELECT 1 UNION ALL SELECT 2 INTERSECT SELECT 3 EXCEPT SELECT 4 ORDER BY 1',
  ],
  ['(SELECT 1 LIMIT 1) UNION (SELECT 2 LIMIT 2) LIMIT 3', 'SELECT 1 LIMIT 1 UNION SELECT TOP 2 2 LIMIT 3'],
  ['WITH "t" ("a") AS (VALUES (1), (2)), "u" AS (SELECT 1) SELECT a FROM "t"'],
  [
    'SELECT (SELECT 1 UNION SELECT 2), (SELECT 1) + 2, a IN (SELECT 1)',
    'SELECT ((SELECT 1) UNION SELECT 2), ((SELECT 1) + 2), a IN ((SELECT 1))',
  ],
  [
    'ADD DOCUMENT TO BUNDLE "b" WITH ({"f" = "x", "g" = DEFAULT})',
    'ADD DOCUMENT TO BUNDLE b WITH ({"f" = "x"}, {g = default})',
    'ADD DOCUMENT TO b WITH VALUES ({"f": "x", g: DEFAULT})',
  ],
  [
    'BULK ADD DOCUMENTS TO BUNDLE "b" WITH (({"f" = 1}), ({})) RETURNING *',
    'BULK INSERT INTO BUNDLE "b" VALUES (({f = 1}), ()) RETURNING *',
    'BULK INSERT INTO b VALUES ({f = 1}), ({}) RETURNING *',
  ],
  ['INSERT INTO "b" ("f", "g") VALUES (1, 2), (3, DEFAULT) ON CONFLICT ("f") DO UPDATE SET "g" = EXCLUDED.g WHERE x'],
  ['INSERT INTO "b" VALUES (1, "x") ON CONFLICT DO NOTHING', 'INSERT INTO b (VALUES (1, "x")) ON CONFLICT DO NOTHING'],
  ['INSERT INTO "b" ("f") SELECT f FROM "c" JOIN "d" ON CONFLICT ("f") DO NOTHING'],
  ['INSERT INTO "b" DEFAULT VALUES'],
  [
    'UPDATE "b" SET "f" = "f" + 1, "g" = "x" CONFIRMED WHERE c RETURNING f',
    'UPDATE DOCUMENTS IN BUNDLE "b" (f = "f" + 1, g = "x") CONFIRMED WHERE c RETURNING f',
  ],
  ['DELETE FROM "b" CONFIRMED', 'DELETE DOCUMENTS FROM BUNDLE "b" CONFIRMED'],
  ['DELETE FROM "b" AS "t" WHERE t.f', 'DELETE FROM b t WHERE "t"."f"'],
  ['CREATE DATABASE IF NOT EXISTS "d"'],
  ['DROP DATABASE IF EXISTS "d" WITH FORCE', 'DROP DATABASE IF EXISTS d FORCE'],
  [
    'CREATE BUNDLE "b" WITH FIELDS ({"f", INT, TRUE, FALSE}, {"g", DATETIME, FALSE, TRUE, NOW()})',
    'CREATE BUNDLE "b" WITH FIELDS ({"f", "integer", true, false, NULL}, {"g", timestamp, FALSE, TRUE, F:NOW()})',
  ],
  ['DROP BUNDLE "b"'],
  ['UPDATE BUNDLE "b" RENAME TO "c"', 'UPDATE BUNDLE "b" SET NAME = "c"'],
  [
    'UPDATE BUNDLE "b" ADD FIELD {"f", INT, TRUE, FALSE, 0}, REMOVE FIELD "g"',
    'UPDATE BUNDLE "b" SET ({ADD "f" = "f", "int", TRUE, FALSE, 0}, {REMOVE "g" = "", "", FALSE, FALSE, NULL})',
    'UPDATE BUNDLE "b" SET ({ADD "f" = "int", TRUE, FALSE, 0}, {REMOVE "g"})',
  ],
  ['UPDATE BUNDLE "b" SET ({MODIFY "f" = "g", STRING, TRUE, FALSE, ""}), DROP RELATIONSHIP "r"'],
  [
    'UPDATE BUNDLE "a" ADD RELATIONSHIP ("1toMany", "a", "DocumentID", "b", "aID")',
    'UPDATE BUNDLE "a" ADD RELATIONSHIP ("1TOMANY", "a", "", "b", "")',
  ],
  [
    'UPDATE BUNDLE "a" ADD RELATIONSHIP "r" FROM BUNDLE "a" FIELD "DocumentID" TO BUNDLE "b" FIELD "aID" TYPE "0toMany"',
    'UPDATE BUNDLE "a" ADD RELATIONSHIP "r" FROM BUNDLE "a" TO BUNDLE "b"',
  ],
  ['CREATE RELATIONSHIP "r" FROM BUNDLE "a" FIELD "f" TO BUNDLE "b" FIELD "g" TYPE "1to1"'],
  ['DROP RELATIONSHIP "r" ON BUNDLE "b"'],
  [
    'CREATE HASH INDEX "b_f_hash_idx" ON BUNDLE "b" (f)',
    'CREATE INDEX HASH ON BUNDLE "b" WITH FIELD "f"',
    'CREATE HASH INDEX "b_f_hash_idx" ON BUNDLE "b" FIELD "f"',
    'CREATE H-INDEX "b_f_hash_idx" ON BUNDLE "b" WITH FIELDS ({"f", true, false})',
    'CREATE INDEX b_f_hash_idx ON b (f) USING HASH',
  ],
  [
    'CREATE UNIQUE BTREE INDEX "i" ON BUNDLE "b" (f, g)',
    'CREATE B-INDEX "i" ON BUNDLE "b" WITH FIELDS ({"f", true, true}, {"g", true, true})',
    'CREATE UNIQUE INDEX i ON b (f ASC, g)',
  ],
  [
    'CREATE BRIN INDEX IF NOT EXISTS "i" ON BUNDLE "b" (LOWER(f) DESC) INCLUDE ("g") WHERE h',
    'CREATE BRIN INDEX IF NOT EXISTS i ON b WITH EXPRESSION (lower(f) DESC) INCLUDE (g) WHERE h',
  ],
  ['DROP INDEX IF EXISTS "i" ON BUNDLE "b"'],
  ['CREATE MATERIALIZED VIEW "v" ("a") AS SELECT 1'],
  ['REFRESH MATERIALIZED VIEW "v"'],
  ['DROP VIEW "v"'],
  [
    'CREATE TRIGGER "t" ON BUNDLE "b" BEFORE INSERT, UPDATE FOR EACH DOCUMENT WHEN (NEW.f < 0) PRIORITY 5 EXECUTE (SET NEW "f" = "x"; DELETE FROM "c"; RAISE \'no\'; SELECT 1)',
    'CREATE TRIGGER t ON b BEFORE INSERT OR UPDATE FOR EACH ROW PRIORITY 5 WHEN (NEW."f" < 0) EXECUTE (SET NEW.f = "x" DELETE FROM c RAISE \'no\'; SELECT 1;)',
  ],
  [
    'CREATE TRIGGER "t" ON BUNDLE "b" AFTER DELETE FOR EACH STATEMENT EXECUTE (INSERT INTO "c" SELECT * FROM "OLD"; UPDATE "c" SET "f" = 1)',
    'CREATE TRIGGER t ON b AFTER DELETE FOR ALL EXECUTE (INSERT INTO c SELECT * FROM OLD UPDATE c SET f = 1)',
  ],
  ['DROP TRIGGER "t" ON BUNDLE "b"'],
  ['DISABLE TRIGGER "t" ON BUNDLE "b"'],
  ['BEGIN', 'BEGIN TRANSACTION', 'START TRANSACTION'],
  ['BEGIN ISOLATION LEVEL REPEATABLE READ'],
  ['SET TRANSACTION ISOLATION LEVEL READ COMMITTED'],
  ['SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL SERIALIZABLE'],
  ['ROLLBACK TO "s"', 'ROLLBACK TO SAVEPOINT s'],
  ['RELEASE "s"', 'RELEASE SAVEPOINT s'],
  ['DECLARE c CURSOR FOR SELECT 1'],
  ['FETCH 1 FROM c', 'FETCH NEXT FROM c', 'FETCH c'],
  ['CLOSE `c`', 'CLOSE c'],
  ['PREPARE q (INT, STRING) AS SELECT $1, $2', "PREPARE q(int, text) FROM 'SELECT ?, ?;'"],
  ['EXECUTE q (1, "a")', 'EXECUTE q USING 1, "a"'],
  ['EXPLAIN ANALYZE EXECUTE q', 'EXPLAIN ANALYZE EXECUTE q()'],
  ['DEALLOCATE ALL', 'DEALLOCATE PREPARE ALL'],
  ['PING', 'STATUS'],
  ['CREATE USER IF NOT EXISTS "u" PASSWORD "p"', "CREATE USER IF NOT EXISTS u WITH PASSWORD 'p'"],
  ['UPDATE USER "u" SET PASSWORD = $1 FORCE', 'UPDATE USER u SET PASSWORD = ? FORCE'],
  ['UPDATE "user" SET "password" = 1', 'UPDATE user SET password = 1'],
  ['UPDATE "role" AS "r" SET "n" = 1', 'UPDATE role r SET n = 1'],
  ['DROP USER IF EXISTS "u" FORCE', 'DELETE USER IF EXISTS u WITH FORCE'],
  ['CREATE ROLE "r" WITH DESCRIPTION ""'],
  ['UPDATE ROLE "r" SET DESCRIPTION = "d"', "ALTER ROLE r SET DESCRIPTION = 'd'"],
  ['DROP ROLE "r"', 'DELETE ROLE r'],
  ['GRANT "read-write" ON BUNDLE "b" TO ROLE "r"', 'GRANT Read-Write ON BUNDLE b TO ROLE r'],
  ['REVOKE "admin" ON DATABASE "d" FROM USER "u" FORCE', 'REVOKE "Admin" ON DATABASE d FROM USER u FORCE'],
  ['SHOW SESSIONS', 'SHOW PROCESSLIST'],

  ...`COMMIT; ROLLBACK; SAVEPOINT "s"; FETCH ALL FROM c; CLOSE ALL; USE "d"; EXPLAIN DELETE FROM "b"; ANALYZE;
    ANALYZE BUNDLE "b"; SHOW DATABASES; SHOW BUNDLES; SHOW BUNDLES FOR "d"; SHOW BUNDLE "b"; SHOW INDEXES ON BUNDLE "b";
    SHOW VIEWS; DESCRIBE VIEW "v"; SHOW TRIGGERS; SHOW CURSORS; SHOW PREPARED STATEMENTS; SHOW CLUSTER;
    SHOW TRANSACTION ISOLATION LEVEL; DRAIN NODE "n"; CHECKPOINT; VACUUM; VACUUM FULL; GRANT ROLE "r" TO USER "u";
    REVOKE ROLE "r" FROM USER "u"; UNLOCK USER "u"; SHOW USERS; SHOW ROLES; SHOW GRANTS FOR USER "u"; SHOW SETTINGS;
    SHOW SESSION "s"; CANCEL SESSION "s"; INVALIDATE SESSION "s"; SHOW SERVER STATS; SHOW CACHE STATS; STOP MONITOR;
    MONITOR SESSIONS; MONITOR SESSION "s" INTERVAL 100; RENAME DATABASE "d" TO "e" FORCE`
    .split(';')
    .map((text) => [text.trim()]),
];
