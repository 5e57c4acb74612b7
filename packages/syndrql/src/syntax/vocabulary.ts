/** What the parser and the printer must agree on: which words are special, and how tightly operators bind. */
import { AGGREGATE_NAMES, type BinaryOperator, type Expression } from './expression.ts';

function words(list: string): string[] {
  return list.trim().split(/\s+/);
}

/** Never a bare field or bundle. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  words(`AND AS CASE DISTINCT ELSE EXCEPT FALSE FROM HAVING INTERSECT JOIN NOT NULL ON OR SELECT THEN TRUE UNION WHEN
    WHERE WITH`),
);

/** Words that begin a clause or an operator. Like those that begin a statement, they are an alias only after AS. */
export const CLAUSE_WORDS: ReadonlySet<string> = new Set([
  ...RESERVED_WORDS,
  ...words(`AT BETWEEN CONFIRMED CONTAINS CROSS ESCAPE FETCH FOR FULL GROUP ILIKE IN INNER INTO IS ISNULL LEFT LIKE LIMIT
    NATURAL NOTNULL OFFSET ORDER RAISE RETURNING RIGHT SET USING VALUES WINDOW`),
]);

/** Words that some place in an expression reads as a keyword, so the printer quotes a field that has such a name. */
export const EXPRESSION_WORDS: ReadonlySet<string> = new Set([
  ...RESERVED_WORDS,
  ...words(`ALL ANY BOTH CAST CONFLICT CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP DEFAULT DOCUMENTS EXISTS INTERVAL LEADING
    SOME TOP TRAILING VALUES`),
]);

/** What an editor offers and highlights. */
export const KEYWORDS: ReadonlySet<string> = new Set([
  ...CLAUSE_WORDS,
  ...EXPRESSION_WORDS,
  ...words(`ADD AFTER ALTER ANALYZE APPLY ASC AVG BACKUP BACKUPS BEFORE BEGIN BLOB BOOL BTREE BULK BUNDLE BUNDLES BY CANCEL
    CHECKPOINT CLOSE CLUSTER COALESCE COMMIT COUNT CREATE CURSOR CURSORS DATABASE DATABASES DATE DATETIME DEALLOCATE DECLARE
    DELETE DESC DESCRIBE DISABLE DOCUMENT DRAIN DROP EACH ENABLE END EXECUTE EXPLAIN FIELD FIELDS FLOAT FORCE GRANT GRANTS
    HASH INCLUDE INDEX INDEXES INSERT INT ISOLATION JSON LEVEL LOCK MATERIALIZED MAX MIGRATION MIGRATIONS MIN MODIFY NODE
    NOTHING NULLS OUTER PASSWORD PREPARE REFRESH RELATIONSHIP RELEASE REMOVE RENAME RESTORE REVOKE ROLE ROLES ROLLBACK
    SAVEPOINT SERVER SESSION SESSIONS SETTINGS SHOW START STATS STRING SUM TIME TO TRANSACTION TRIGGER TRIGGERS UNIQUE UNLOCK
    UPDATE USE USER USERS VACUUM VALIDATE VERSION VIEW VIEWS`),
]);

/** What an editor offers, and highlights before `(`. Not keywords, since `age` and `length` are common field names. */
export const FUNCTION_WORDS: ReadonlySet<string> = new Set([
  ...AGGREGATE_NAMES.map((name) => name.toUpperCase()),
  ...words(`ABS AGE BTRIM CEIL CEILING CHAR_LENGTH CHARACTER_LENGTH COALESCE CONCAT DATE_ADD DATE_PART DATE_SUB DATE_TRUNC EXP
    EXTRACT FLOOR GREATEST IFNULL LEAST LEFT LENGTH LN LOG LOG10 LOWER LPAD LTRIM MOD NOW NULLIF PI POSITION POW POWER RANDOM
    REPEAT REPLACE REVERSE RIGHT ROUND RPAD RTRIM SIGN SPLIT_PART SQRT STARTS_WITH STRPOS SUBSTR SUBSTRING TRIM TRUNC UPPER
    UUID`),
]);

/** PostgreSQL's order, loosest first. */
export const PRECEDENCE = {
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  membership: 6,
  concatenation: 7,
  sum: 8,
  product: 9,
  timeZone: 10,
  sign: 11,
  postfix: 12,
} as const;

export const BINARY_PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  '||': PRECEDENCE.concatenation,
  '+': PRECEDENCE.sum,
  '-': PRECEDENCE.sum,
  '*': PRECEDENCE.product,
  '/': PRECEDENCE.product,
  '%': PRECEDENCE.product,
};

/** Which argument of a function is a date unit, where a bare word is a string. */
export const DATE_UNIT_POSITIONS: ReadonlyMap<string, number> = new Map([
  ['extract', 0],
  ['date_trunc', 0],
  ['date_add', 2],
  ['date_sub', 2],
]);

/**
 * What a double-quoted token means, unless it stands where only a field can. In `value` it is a string, at any depth
 * up to a subquery. In `open` and `on` the scope decides; they differ in that only `open` makes the right side of a
 * predicate a `value`.
 */
export type Zone = 'open' | 'on' | 'value';

export function rightSideZone(zone: Zone): Zone {
  return zone === 'on' ? 'on' : 'value';
}

/** Arithmetic makes fields of its double-quoted operands; `||` and `± INTERVAL` do not. */
export function takesFields(operator: BinaryOperator, left: Expression, right: Expression): boolean {
  if (operator === '+' || operator === '-') return left.kind !== 'interval' && right.kind !== 'interval';
  return operator !== '||';
}
