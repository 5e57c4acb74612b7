/** Random bundles, their indexes and documents, and writes to them. */
import { Expressions } from './expressions.fixture.ts';
import { literal, POSTGRES_TYPES, TYPES } from './values.fixture.ts';

const SIZES = [0, 1, 6, 12, 20, 20, 30, 40];
/** More than a column page holds. */
const LARGE_SIZE = 5000;

export function generateTables(dice) {
  return [...Array.from({ length: 4 }, () => dice.pick(SIZES)), LARGE_SIZE].map((size, number) => {
    const isLarge = size === LARGE_SIZE;
    const types = ['INT', 'STRING', ...dice.some(5, () => dice.pick(TYPES))];
    const fields = types.map((type, position) => ({
      name: `f${position}`,
      type,
      isWild: dice.oneIn(3) && !(isLarge && type === 'STRING'),
      nullOdds: dice.pick([2, 6, 6, 0]),
    }));
    return { name: `t${number}`, size, isLarge, columns: [{ name: 'id', type: 'INT', nullOdds: 0 }, ...fields] };
  });
}

export function createInSyndrDB({ name, columns }) {
  const fields = columns.map(
    (column) => `{"${column.name}", ${column.type}, ${column.nullOdds === 0}, ${column.name === 'id'}}`,
  );
  return `CREATE BUNDLE "${name}" WITH FIELDS (${fields})`;
}

export function createInPostgres({ name, columns }) {
  const rule = (column) => (column.name === 'id' ? 'PRIMARY KEY' : column.nullOdds === 0 ? 'NOT NULL' : '');
  return `CREATE TABLE ${name} (${columns.map((column) => `${column.name} ${POSTGRES_TYPES[column.type]} ${rule(column)}`)})`;
}

/** Plain, descending, compound, partial and expression indexes. PostgreSQL gets none. */
export function generateIndexes(dice, { name, columns }) {
  const key = () => `"${dice.pick(columns.slice(1)).name}"${dice.maybe(4, ' DESC')}`;
  const definitions = dice.some(5, () =>
    dice.choose(
      () => `(${key()})`,
      () => `(${key()})`,
      () => `("f0"${dice.maybe(3, ' DESC')}, "${dice.pick(columns.slice(2)).name}"${dice.maybe(3, ' DESC')})`,
      () => `(${key()}) WHERE ${dice.pick(['f0 > 2', 'f1 IS NOT NULL'])}`,
      () => '(LOWER(f1))',
    ),
  );
  return definitions.map((definition, number) => `CREATE INDEX "${name}_${number}" ON "${name}" ${definition}`);
}

function valueFor(dice, { type, isWild, nullOdds }) {
  return nullOdds > 0 && dice.oneIn(nullOdds) ? 'NULL' : literal(dice, type, isWild);
}

function insert(dice, { name, columns }, ids) {
  const rows = ids.map((id) => `(${id}, ${columns.slice(1).map((column) => valueFor(dice, column))})`);
  return `INSERT INTO ${name} (${columns.map((column) => column.name)}) VALUES ${rows}`;
}

/** Ids do not ascend in the order of insertion. */
export function generateLoad(dice, table) {
  const ids = Array.from({ length: table.size }, (_, position) => (position * 7919) % table.size);
  return ids.length > 0 ? [insert(dice, table, ids)] : [];
}

/** It may break a constraint. Its RETURNING makes it a query. */
export function generateWrite(dice, tables) {
  const table = dice.pick(tables);
  const { name, columns } = table;
  const expressions = new Expressions(
    dice,
    columns.map((column) => ({ ...column, text: `${name}.${column.name}` })),
  );
  const ids = () => [...new Set(dice.some(4, () => dice.below(60)))];
  const target = dice.pick(columns.slice(1));
  // A computed FLOAT could make a later SUM depend on the order of addition.
  const computed = () => (target.type === 'FLOAT' ? valueFor(dice, target) : expressions.of(target.type, 1));
  const write = dice.choose(
    () => insert(dice, table, ids()),
    () => `${insert(dice, table, ids())} ON CONFLICT (id) DO NOTHING`,
    () => `${insert(dice, table, ids())} ON CONFLICT (id) DO UPDATE SET ${target.name} = EXCLUDED.${target.name}`,
    () =>
      `UPDATE ${name} SET ${target.name} = ${computed()} WHERE ${expressions.condition(1)} AND id % 3 = ${dice.below(3)}`,
    () => `UPDATE ${name} SET ${target.name} = ${valueFor(dice, target)} WHERE id = ${dice.below(30)}`,
    () => `DELETE FROM ${name} WHERE ${expressions.condition(1)} AND id % 7 = ${dice.below(7)}`,
    () => {
      const values = columns.slice(1).map((column) => column.name);
      return `INSERT INTO ${name} (id, ${values}) SELECT id + ${dice.below(50)}, ${values} FROM ${name} WHERE id < 4 ON CONFLICT (id) DO NOTHING`;
    },
  );
  return {
    text: `${write} RETURNING ${columns.map((column, position) => `${column.name} AS c${position}`)}`,
    types: columns.map(({ type }) => type),
    orderedCount: 0,
  };
}
