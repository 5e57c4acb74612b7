/** Random SELECTs: joins of every kind, subqueries, CTEs, grouping, set operations, ordering and paging. */
import { Expressions } from './expressions.fixture.ts';
import { TYPES } from './values.fixture.ts';

const JOINS = ['JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'CROSS JOIN', ','];
const SET_OPERATIONS = ['UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'];
/** Of sources and subqueries in one query, which keeps its work small. */
const BUDGET = 5;

/** `orderedCount` is how many of the first columns decide the order; with `isPaged`, only those are sure to agree. */
export function generateQuery(dice, tables) {
  return new Queries(dice, tables).outermost();
}

class Queries {
  #dice;
  #tables;
  #large;
  #budget = BUDGET;
  #aliasCount = 0;

  constructor(dice, tables) {
    this.#dice = dice;
    this.#tables = tables.filter(({ isLarge }) => !isLarge);
    this.#large = tables.find(({ isLarge }) => isLarge);
  }

  outermost() {
    const dice = this.#dice;
    if (dice.oneIn(8)) return this.#indexOrder(dice.pick([...this.#tables, this.#large]));
    const cte = dice.maybe(8, () => {
      const types = this.#types();
      const text = `WITH w AS (${this.#query(types, [])}) `;
      const table = {
        name: 'w',
        isDerived: true,
        columns: types.map((type, position) => ({ name: `c${position}`, type })),
      };
      this.#tables = [...this.#tables, table, table];
      return text;
    });
    const types = this.#types();
    const body = !cte && dice.oneIn(12) ? this.#select(types, [], this.#largeSource()) : this.#setOperation(types, []);
    const orderedCount = dice.pick([0, types.length, dice.below(types.length) + 1]);
    const isPaged = orderedCount > 0 && dice.oneIn(2);
    return {
      text: `${cte}${body}${this.#orderBy(orderedCount)}${isPaged ? this.#page() : ''}`,
      types,
      orderedCount,
      isPaged,
    };
  }

  scalar(type: string, outer) {
    if (this.#dice.oneIn(3)) return `${this.#select([type], outer)}${this.#orderBy(1)} LIMIT 1`;
    const { text, columns, conditions } = this.#from(outer);
    const aggregate = new Expressions(this.#dice, columns).aggregate(type);
    return `SELECT ${aggregate} FROM ${text}${this.#where(columns, outer, conditions)}`;
  }

  list(type: string, outer) {
    return this.#query([type], outer);
  }

  #types() {
    return this.#dice.some(4, () => this.#dice.pick(TYPES));
  }

  #expressions(columns) {
    return new Expressions(this.#dice, columns, this.#budget > 0 ? this : undefined);
  }

  #orderBy(count: number) {
    const key = (_, position) => `${this.#dice.pick([position + 1, `c${position}`])}${this.#direction()}`;
    return count === 0 ? '' : ` ORDER BY ${Array.from({ length: count }, key)}`;
  }

  #direction() {
    return `${this.#dice.maybe(3, ' DESC')}${this.#dice.maybe(6, ` NULLS ${this.#dice.pick(['FIRST', 'LAST'])}`)}`;
  }

  #page() {
    return ` LIMIT ${this.#dice.pick([0, 1, 3, 10, 50])}${this.#dice.maybe(3, ` OFFSET ${this.#dice.below(8)}`)}`;
  }

  /** The shape that an index or a top-k serves. */
  #indexOrder(table) {
    const dice = this.#dice;
    const { text, columns } = this.#source(table);
    const items = [...dice.some(2, () => dice.pick(columns)), columns[0]];
    const where = dice.maybe(
      2,
      () => ` WHERE ${dice.some(2, () => new Expressions(dice, columns).condition(0)).join(' AND ')}`,
    );
    const orderedCount = dice.below(items.length) + 1;
    return {
      text: `SELECT ${items.map((item, position) => `${item.text} AS c${position}`)} FROM ${text}${where}${this.#orderBy(orderedCount)}${this.#page()}`,
      types: items.map(({ type }) => type),
      orderedCount,
      isPaged: true,
    };
  }

  /** For use inside another query, where a page must be of a total order. */
  #query(types, outer) {
    return `${this.#setOperation(types, outer)}${this.#dice.maybe(6, () => `${this.#orderBy(types.length)}${this.#page()}`)}`;
  }

  #setOperation(types, outer) {
    const rest = () => ` ${this.#dice.pick(SET_OPERATIONS)} ${this.#setOperation(types, outer)}`;
    return `${this.#select(types, outer)}${this.#budget > 0 ? this.#dice.maybe(7, rest) : ''}`;
  }

  #select(types, outer, { text, columns, conditions } = this.#from(outer)) {
    const dice = this.#dice;
    const from = `FROM ${text}${this.#where(columns, outer, conditions)}`;
    const list = (item) =>
      `${dice.maybe(6, 'DISTINCT ')}${types.map((type, position) => `${item(type)} AS c${position}`)}`;
    if (!dice.oneIn(3))
      return `SELECT ${list((type) => this.#expressions([...columns, ...columns, ...outer]).of(type, dice.below(3)))} ${from}`;

    const keys = dice.oneIn(4) ? [] : dice.some(2, () => this.#groupKey(columns));
    const aggregates = (keys.length > 0 ? TYPES : types).map((type) => ({
      type,
      text: new Expressions(dice, columns).aggregate(type),
    }));
    const grouped = new Expressions(dice, [...keys, ...keys, ...aggregates]);
    const groupBy = keys.length > 0 ? ` GROUP BY ${keys.map((key) => key.text)}` : '';
    return `SELECT ${list((type) => grouped.of(type, dice.below(2)))} ${from}${groupBy}${dice.maybe(4, () => ` HAVING ${grouped.condition(1)}`)}`;
  }

  #groupKey(columns) {
    const { type, text } = this.#dice.pick(columns);
    const computed = { INT: `(${text} % 3)`, STRING: `LOWER(${text})` }[type];
    return { type, text: computed && this.#dice.oneIn(3) ? computed : text };
  }

  #where(columns, outer, conditions) {
    const dice = this.#dice;
    const all = [
      ...conditions,
      ...(outer.length > 0 && dice.oneIn(2) ? [this.#link(columns, outer, dice.pick(['=', '=', '=', '<']))] : []),
      ...(dice.oneIn(3) ? [] : [this.#expressions([...columns, ...columns, ...outer]).condition(dice.below(3))]),
    ];
    return all.length > 0 ? ` WHERE ${all.join(' AND ')}` : '';
  }

  #link(left, right, operator = '=') {
    const pairs = left.flatMap((one) =>
      right.filter(({ type }) => type === one.type).map((other) => `${one.text} ${operator} ${other.text}`),
    );
    return this.#dice.pick(pairs) ?? 'TRUE';
  }

  #source({ name, columns, isDerived }) {
    const alias = `a${this.#aliasCount++}`;
    const inScope = columns.map((column) => ({
      type: column.type,
      text: `${alias}.${column.name}`,
      name: isDerived ? undefined : column.name,
    }));
    return { text: `${name} ${alias}`, columns: inScope, conditions: [] };
  }

  #anySource(outer) {
    if (this.#budget-- <= 0 || !this.#dice.oneIn(6)) return this.#source(this.#dice.pick(this.#tables));
    const types = this.#types();
    const columns = types.map((type, position) => ({ name: `c${position}`, type }));
    return this.#source({ name: `(${this.#query(types, outer)})`, columns, isDerived: true });
  }

  /** The large bundle, alone or joined to itself on a unique key. It is enough to spill. */
  #largeSource() {
    this.#budget = 0;
    const [left, right] = [this.#source(this.#large), this.#source(this.#large)];
    if (this.#dice.oneIn(2)) return left;
    const on = `${this.#dice.pick(left.columns.slice(0, 2)).text} = ${right.columns[0].text}`;
    const text = `${left.text} ${this.#dice.pick(JOINS.slice(0, -2))} ${right.text} ON ${on}`;
    return { text, columns: [...left.columns, ...right.columns], conditions: [] };
  }

  #from(outer) {
    const dice = this.#dice;
    let { text, columns, conditions } = this.#anySource(outer);
    // ON cannot read what stands before a comma.
    let joined = columns;
    while (this.#budget > 0 && dice.oneIn(outer.length > 0 ? 5 : 2)) {
      const [join, right] = [dice.pick(JOINS), this.#anySource(outer)];
      const extra = () => ` AND ${new Expressions(dice, [...joined, ...right.columns]).condition(dice.below(2))}`;
      // PostgreSQL needs an equality in a FULL JOIN.
      const link = this.#link(
        join === ',' ? columns : joined,
        right.columns,
        join !== 'FULL JOIN' && dice.oneIn(8) ? '<' : '=',
      );
      const hasOn = join !== ',' && join !== 'CROSS JOIN';
      if (!hasOn) conditions = [...conditions, link];
      text = `${text} ${join} ${right.text}${hasOn ? ` ON ${link}${dice.maybe(3, extra)}` : ''}`;
      joined = join === ',' ? right.columns : [...joined, ...right.columns];
      columns = [...columns, ...right.columns];
    }
    return { text, columns, conditions };
  }
}
