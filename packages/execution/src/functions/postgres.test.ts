/** Each function is applied to every combination of some awkward values, here and in PostgreSQL. */
import { PGlite } from '@electric-sql/pglite';
import { convertExactly } from '@syndrdb/model';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { call, cast, constant } from '../data.fixture.ts';
import { evaluate, signaturesOf } from '../index.ts';
import { parseInterval } from './interval.ts';

const sample = (type, sqlType, texts) => ({ type, sqlType, texts });
const words = (text) => sample('string', 'text', text.split(' '));

const INT = sample('int', 'int8', [
  '0',
  '-1',
  '7',
  '-15',
  '3037000500',
  '9007199254740991',
  '9007199254740993',
  '9223372036854775807',
  '-9223372036854775808',
]);
const SMALL = sample('int', 'int4', ['-9', '-1', '0', '1', '2', '3', '9']);
const FLOAT = sample('float', 'float8', ['0', '0.5', '-0.5', '1.5', '-2.5', '2.675', '4', '1234.5678', '1e19']);
const TEXT = sample('string', 'text', ['', ' a b ', 'a', 'abab', '😀a😀é', 'a%_\\']);
const PATTERN = sample('string', 'text', [
  '',
  '%',
  '_',
  '%a',
  'A%',
  '%a%b',
  '_a__',
  '%_a%_',
  '%__',
  'a\\%\\_\\\\',
  '%ab%ab%',
  '%b_b',
  '%😀_',
]);
const DATETIME = sample('datetime', 'timestamp', [
  '0001-01-01 00:00:00',
  '1969-12-31 23:59:58.25',
  '2000-12-31 12:00:00',
  '2021-01-03 01:02:03',
  '2024-01-31 10:30:00',
  '2024-02-29 00:00:00',
  '2024-03-01 09:00:00',
  '2024-12-30 23:00:00',
]);
const RECENT = { ...DATETIME, texts: DATETIME.texts.slice(1) };
const DATE = sample('date', 'date', ['1969-12-31', '2024-02-29']);
const TIME = sample('time', 'time', ['00:00:00', '23:30:15.5']);
const INTERVAL = sample('interval', 'interval', [
  '1 month',
  '-13 months 2 days',
  '1.5 years',
  '1.5 weeks',
  '2 days 25:30:00.5',
  '3 hours ago',
  'P1Y2M3DT4H',
  '90',
  '1 mon -1 day',
]);
const FACTOR = sample('float', 'float8', ['2', '-0.5', '2.5']);

const CASES = [
  ...['+', '-', '*', '/', '%'].map((name) => [name, `$1 ${name} $2`, INT, INT]),
  ...['+', '-', '*', '/'].map((name) => [name, `$1 ${name} $2`, FLOAT, FLOAT]),
  ...['+', '-'].flatMap((name) =>
    [
      [RECENT, INTERVAL],
      [DATE, INTERVAL],
      [TIME, INTERVAL],
      [DATE, SMALL],
      [INTERVAL, INTERVAL],
    ].map((args) => [name, `$1 ${name} $2`, ...args]),
  ),
  ...[DATETIME, DATE, TIME].map((arg) => ['-', '$1 - $2', arg, arg]),
  ...['*', '/'].map((name) => [name, `$1 ${name} $2`, INTERVAL, FACTOR]),
  ['negate', '-$1', INT],
  ['abs', 'abs($1)', INT],
  ...['abs', 'ceil', 'floor', 'trunc', 'sign', 'sqrt'].map((name) => [name, `${name}($1)`, FLOAT]),
  ['round', 'round($1::numeric)', FLOAT],
  ...['round', 'trunc'].flatMap((name) => [
    [name, `${name}($1::numeric, $2)`, FLOAT, SMALL],
    [name, `${name}($1::numeric, $2)::int8`, INT, SMALL],
  ]),
  ...['length', 'reverse', 'trim', 'ltrim', 'rtrim'].map((name) => [name, `${name}($1)`, TEXT]),
  ...['btrim', 'ltrim', 'rtrim', 'strpos', 'starts_with'].map((name) => [name, `${name}($1, $2)`, TEXT, TEXT]),
  ...['substr', 'left', 'right', 'repeat', 'lpad'].map((name) => [name, `${name}($1, $2)`, TEXT, SMALL]),
  ['substring', 'substring($1, $2, $3)', TEXT, SMALL, SMALL],
  ['rpad', 'rpad($1, $2, $3)', TEXT, SMALL, TEXT],
  ['replace', 'replace($1, $2, $3)', TEXT, TEXT, words('$& x')],
  ['split_part', 'split_part($1, $2, $3)', TEXT, TEXT, SMALL],
  ['like', '$1 like $2', TEXT, PATTERN],
  ['ilike', '$1 ilike $2', TEXT, PATTERN],
  ['age', 'age($1, $2)', DATETIME, DATETIME],
  [
    'extract',
    'floor(date_part($1, $2))',
    words(
      'YEAR months week day dow isodow doy quarter hour minute second milliseconds epoch isoyear decade century eon',
    ),
    DATETIME,
  ],
  ['date_part', 'date_part($1, $2)', words('year month day hour minute epoch'), INTERVAL],
  [
    'date_trunc',
    'date_trunc($1, $2)',
    words('century decade year quarter month week day hour minute second eon'),
    RECENT,
  ],
  [
    'atTimeZone',
    "$1 at time zone 'UTC' at time zone $2",
    RECENT,
    words('UTC Europe/Oslo America/St_Johns Mars/Olympus'),
  ],
];

const CASTS = [
  [FLOAT, 'int'],
  [INT, 'float'],
  [SMALL, 'bool'],
  [DATETIME, 'date'],
  [DATETIME, 'time'],
  [sample('string', 'text', [' 42 ', '+7', '4.5', '', 'x', '9223372036854775808']), 'int'],
  [sample('string', 'text', [' 1e3', '.5', '-0', '1e999', '0x']), 'float'],
  [words('t TRUE yes on 1 f No off 0 o 2'), 'bool'],
  [words('2024-02-29 2023-02-29 2024-01-15T23:30:00-05:00'), 'date'],
];

const AS_TEXT = {
  int: (sql) => `(${sql})::int8`,
  float: (sql) => `(${sql})::float8`,
  bool: (sql) => `(${sql})::bool`,
  string: (sql) => sql,
  date: (sql) => `(${sql})::date`,
  time: (sql) => `(${sql})::time`,
  datetime: (sql) => sql,
  interval: (sql) =>
    `select concat_ws(' ', extract(year from i) * 12 + extract(month from i), extract(day from i),
      round(extract(hour from i) * 3600000 + extract(minute from i) * 60000 + extract(milliseconds from i)))
     from (select ${sql} as i) t`,
};

let postgres;
beforeAll(async () => {
  postgres = await PGlite.create();
  await postgres.exec(`create function attempt(query text) returns text language plpgsql as $$
    declare answer text; begin execute query into answer; return answer; exception when data_exception then return 'fails'; end $$`);
}, 60_000);
afterAll(() => postgres.close());

function combinations([first, ...rest]) {
  return first ? first.texts.flatMap((text) => combinations(rest).map((others) => [text, ...others])) : [[]];
}

function ourAnswer(expression) {
  try {
    return evaluate(expression, []);
  } catch (error) {
    expect(error.code).toBe('ERR_INVALID_VALUE');
    return 'fails';
  }
}

async function expectAgreement(template, samples, type, expressionOf) {
  const inputs = combinations(samples);
  const queries = inputs.map(
    (texts) =>
      `select (${AS_TEXT[type](template.replace(/\$(\d)/g, (_, place) => `('${texts[place - 1]}'::${samples[place - 1].sqlType})`))})::text`,
  );
  const { rows } = await postgres.query('select attempt(query) as answer from unnest($1::text[]) as query', [queries]);
  const read = (text, as) => (as === 'interval' ? parseInterval(text) : convertExactly(text, 'string', as));
  const disagreements = inputs
    .map((texts, index) => ({
      texts,
      ours: ourAnswer(expressionOf(texts.map((text, at) => constant(read(text, samples[at].type), samples[at].type)))),
      theirs:
        rows[index].answer === 'fails' || type === 'interval' ? rows[index].answer : read(rows[index].answer, type),
    }))
    .filter(({ ours, theirs }) => !Object.is(ours, theirs));
  expect(disagreements).toEqual([]);
}

test.each(CASES)('%s agrees with %s', (name, template, ...samples) => {
  const { returns } = signaturesOf(name).find(
    ({ parameters }) => parameters.join() === samples.map(({ type }) => type).join(),
  );
  return expectAgreement(template, samples, returns, (args) => call(name, returns, ...args));
});

test.each(CASTS.map(([from, to]) => [from.type, to, from]))('a cast from %s to %s agrees', (_, to, from) =>
  expectAgreement('$1', [from], to, ([operand]) => cast(operand, to)),
);
