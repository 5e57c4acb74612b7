/** Random well-typed expressions over some columns. Given `queries`, they may hold subqueries, correlated or not. */
import { literal, nullOf, TYPES, typed } from './values.fixture.ts';

const COMPARISONS = ['=', '=', '<>', '<', '<=', '>', '>='];
const PATTERNS = ['a%', 'ab%', '%b', '%a%', '_', 'a_c', '_%_', '%', '', 'A%', '😀%', 'é', 'abab%c', '_a'];
const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute'];

export class Expressions {
  #dice;
  #columns;
  #queries;

  constructor(dice, columns, queries?) {
    this.#dice = dice;
    this.#columns = columns;
    this.#queries = queries;
  }

  /** A type that some column has, if there are any. */
  type() {
    return this.#dice.pick(this.#columns)?.type ?? this.#dice.pick(TYPES);
  }

  column(type: string) {
    return this.#dice.pick(this.#columns.filter((column) => column.type === type))?.text ?? literal(this.#dice, type);
  }

  of(type: string, depth: number) {
    const dice = this.#dice;
    if (depth === 0 || dice.oneIn(3)) {
      if (dice.oneIn(40)) return nullOf(type);
      return dice.oneIn(4) ? literal(dice, type, dice.oneIn(8)) : this.column(type);
    }
    const next = (wanted = type) => this.of(wanted, depth - 1);
    if (this.#queries && dice.oneIn(10)) return `(${this.#queries.scalar(type, this.#columns)})`;
    if (dice.oneIn(4)) return this.#choice(next, depth);
    if (type === 'BOOL') return this.condition(depth - 1);
    return typed(`(${this.#operation(type, next)})`, type);
  }

  condition(depth: number) {
    const dice = this.#dice;
    const type = this.type();
    const [operator, not] = [dice.pick(COMPARISONS), dice.maybe(4, 'NOT ')];
    const next = (wanted = type) => this.of(wanted, depth);
    const constant = () => (dice.oneIn(25) ? nullOf(type) : literal(dice, type, dice.oneIn(4)));
    const forms = [
      // Those that an index can serve.
      () => `${this.column(type)} ${operator} ${constant()}`,
      () => `${constant()} ${operator} ${this.column(type)}`,
      () => `${this.column(type)} ${not}BETWEEN ${constant()} AND ${constant()}`,
      () => `${this.column(type)} ${not}IN (${dice.some(5, constant)})`,
      () => `${this.column('INT')} ${operator} ${literal(dice, 'FLOAT')}`,
      () => `LOWER(${this.column('STRING')}) ${operator} ${literal(dice, 'STRING')}`,
      () => `${next('STRING')} ${not}${dice.pick(['LIKE', 'LIKE', 'ILIKE'])} '${dice.pick(PATTERNS)}'`,
      () => `${next()} IS ${not}NULL`,
      () => `${next()} ${operator} ${next()}`,
      () => `${next()} IS ${not}DISTINCT FROM ${next()}`,
      () => `${next()} ${not}IN (${dice.some(3, () => next())})`,
    ];
    if (depth === 0) return `(${dice.choose(...forms)})`;
    const part = () => this.condition(depth - 1);
    const connectives = [
      () => `${part()} AND ${part()}`,
      () => `${part()} OR ${part()}`,
      () => `${part()} OR ${part()} AND ${part()}`,
      () => `NOT ${part()}`,
      () => `${part()} IS ${not}${dice.pick(['TRUE', 'FALSE'])}`,
    ];
    const subqueries = [
      () => `${not}EXISTS (${this.#queries.list(type, this.#columns)})`,
      () => `${next()} ${not}IN (${this.#queries.list(type, this.#columns)})`,
      () => `${next()} ${operator} ${dice.pick(['ANY', 'ALL'])} (${this.#queries.list(type, this.#columns)})`,
    ];
    return `(${dice.choose(...dice.pick([forms, connectives, this.#queries ? subqueries : forms]))})`;
  }

  /** An aggregate of the type. */
  aggregate(type: string) {
    const dice = this.#dice;
    const [distinct, filter] = [
      dice.maybe(5, 'DISTINCT '),
      dice.maybe(6, () => ` FILTER (WHERE ${this.condition(0)})`),
    ];
    const argument = (wanted = type) => this.of(wanted, dice.below(2));
    const extreme = () => `${dice.pick(['MIN', 'MAX'])}(${argument()})`;
    // Only a stored FLOAT, which has a name, is sure to add up exactly.
    const exactFloat = () =>
      dice.pick(this.#columns.filter((column) => column.type === 'FLOAT' && column.name))?.text ?? '1.5';
    const forms = {
      INT: [
        extreme,
        () => 'COUNT(*)',
        () => `COUNT(${distinct}${argument(this.type())})`,
        () => `SUM(${distinct}${argument()})`,
      ],
      FLOAT: [
        extreme,
        () => `SUM(${distinct}${typed(exactFloat(), 'FLOAT')})`,
        () => `AVG(${distinct}${typed(`(${argument('INT')} % 100)`, 'FLOAT')})`,
      ],
      STRING: [
        extreme,
        extreme,
        () => ((text) => `STRING_AGG(${text}, '-' ORDER BY ${text})`)(`LEFT(${argument()}, 3)`),
      ],
      BOOL: [() => `${dice.pick(['BOOL_AND', 'BOOL_OR'])}(${argument()})`],
    };
    return typed(`${dice.choose(...(forms[type] ?? [extreme]))}${filter}`, type);
  }

  #choice(next, depth: number) {
    const dice = this.#dice;
    const otherwise = () => dice.maybe(2, () => ` ELSE ${next()}`);
    const subject = this.type();
    return dice.choose(
      () =>
        `CASE ${dice.some(2, () => `WHEN ${this.condition(depth - 1)} THEN ${next()}`).join(' ')}${otherwise()} END`,
      () =>
        `CASE ${next(subject)} ${dice.some(2, () => `WHEN ${next(subject)} THEN ${next()}`).join(' ')}${otherwise()} END`,
      () => `${dice.pick(['COALESCE', 'GREATEST', 'LEAST'])}(${next()}, ${dice.some(2, () => next())})`,
      () => `NULLIF(${next()}, ${next()})`,
    );
  }

  #operation(type: string, next) {
    const dice = this.#dice;
    const small = () => dice.below(6) - 1;
    const interval = () => `INTERVAL '${1 + dice.below(14)} ${dice.pick(['months', 'days', 'hours', 'years'])}'`;
    const forms = {
      INT: [
        () => `${next()} ${dice.pick(['+', '-', '*'])} ${next()}`,
        () => `${next()} ${dice.pick(['+', '-'])} ${next()}`,
        () => `${next()} ${dice.pick(['/', '%'])} NULLIF(${next()}, 0)`,
        () => `${dice.pick(['ABS', '- '])}(${next()})`,
        () => `LENGTH(${next('STRING')})`,
        () => `STRPOS(${next('STRING')}, ${next('STRING')})`,
        // A literal would round as PostgreSQL's NUMERIC does, and the referee gives PostgreSQL a double.
        () => `CAST(${dice.pick(['FLOOR', 'CEIL', ''])}(${next('FLOAT')} * 1) AS BIGINT)`,
        () => `EXTRACT(${dice.pick([...UNITS, 'dow', 'doy'])} FROM ${next('DATETIME')})`,
        () => `${next('DATE')} - ${next('DATE')}`,
      ],
      FLOAT: [
        () => `${next()} ${dice.pick(['+', '-', '*'])} ${next(dice.pick(['INT', 'FLOAT']))}`,
        () => `${next()} / NULLIF(${next()}, 0)`,
        () => `${dice.pick(['ABS', 'FLOOR', 'CEIL', 'SIGN', 'TRUNC'])}(${next()})`,
        () => `SQRT(ABS(${next()}))`,
        () => `CAST(${next('INT')} AS FLOAT)`,
      ],
      STRING: [
        () => `${next()} || ${next()}`,
        () => `CONCAT(${next()}, ${next(dice.pick(['STRING', 'INT']))})`,
        () => `${dice.pick(['UPPER', 'LOWER', 'TRIM', 'LTRIM', 'RTRIM', 'REVERSE'])}(${next()})`,
        () => `SUBSTRING(${next()}, ${small()}${dice.maybe(2, `, ${dice.below(4)}`)})`,
        () => `${dice.pick(['LEFT', 'RIGHT', 'LPAD', 'RPAD'])}(${next()}, ${small()})`,
        () => `REPLACE(${next()}, ${literal(dice, 'STRING')}, ${literal(dice, 'STRING')})`,
        () => `CAST(${next(dice.pick(['INT', 'DATE', 'BOOL']))} AS TEXT)`,
      ],
      DATE: [() => `CAST(${next('DATETIME')} AS DATE)`, () => `${next()} ${dice.pick(['+', '-'])} ${dice.below(400)}`],
      DATETIME: [
        () => `${next(dice.pick(['DATETIME', 'DATE']))} ${dice.pick(['+', '-'])} ${interval()}`,
        () => `DATE_TRUNC('${dice.pick(UNITS)}', ${next()})`,
      ],
    };
    return dice.choose(...forms[type]);
  }
}
