/**
 * Types and their literals. Generated text is the same for both databases, but for parts in ⟦brackets⟧, which only
 * PostgreSQL gets: they stop it from using 32-bit integers, decimals or a locale.
 */

export const POSTGRES_TYPES = {
  INT: 'bigint',
  FLOAT: 'float8',
  STRING: 'text COLLATE pg_c_utf8',
  BOOL: 'boolean',
  DATE: 'date',
  DATETIME: 'timestamptz',
};
export const TYPES = ['INT', 'INT', 'INT', 'STRING', 'STRING', 'FLOAT', 'BOOL', 'DATE', 'DATETIME'];

export const forSyndrDB = (text: string) => text.replace(/⟦.*?⟧/g, '');
export const forPostgres = (text: string) => text.replace(/[⟦⟧]/g, '');
export const typed = (text: string, type: string) => `(${text}⟦::${POSTGRES_TYPES[type]}⟧)`;

const EXTREME_INTS = [
  2n ** 63n - 1n,
  -(2n ** 63n),
  2n ** 53n,
  2n ** 53n + 1n,
  -(2n ** 53n) - 1n,
  2n ** 31n,
  -(2n ** 31n),
  2n ** 62n,
];
const WORDS = [
  '',
  'a',
  'A',
  'ab',
  'abc',
  'aB',
  'b',
  'ba',
  'a b',
  ' a ',
  'z',
  "o''k",
  '%',
  'a_c',
  '10',
  '9',
  'é',
  'É',
  'ж',
  '日本',
  '😀',
  '😀a',
  'ｚ',
];
/** Longer than an index key, and alike until their end. */
const LONG_LENGTHS = [500, 2100, 20_000];
const DATES = [
  '1969-12-31',
  '1970-01-01',
  '2000-02-29',
  '2023-12-31',
  '2024-01-01',
  '2024-01-31',
  '2024-02-29',
  '2024-12-30',
];
const TIMES = ['00:00:00', '00:00:00.001', '12:30:15.250', '23:59:59.999'];

const LITERALS = {
  INT: (dice, isWild) =>
    isWild && dice.oneIn(6) ? dice.pick(EXTREME_INTS) : dice.below(dice.pick([4, 12, 40])) - dice.below(3),
  // Quarters add up exactly, in any order.
  FLOAT: (dice) => ((dice.below(60) - 12) / 4).toFixed(2),
  STRING: (dice, isWild) =>
    `'${isWild && dice.oneIn(6) ? 'ab'.repeat(dice.pick(LONG_LENGTHS)) : ''}${dice.pick(WORDS)}'`,
  BOOL: (dice) => dice.oneIn(2),
  DATE: (dice) => `DATE '${dice.pick(DATES)}'`,
  DATETIME: (dice) => `TIMESTAMP '${dice.pick(DATES)} ${dice.pick(TIMES)}'`,
};

/** A wild one may be a 64-bit extreme or a very long string. */
export function literal(dice, type: string, isWild = false) {
  return typed(`(${LITERALS[type](dice, isWild)})`, type);
}

export function nullOf(type: string) {
  return typed(`CAST(NULL AS ${{ INT: 'BIGINT', STRING: 'TEXT', DATETIME: 'TIMESTAMP' }[type] ?? type})`, type);
}
