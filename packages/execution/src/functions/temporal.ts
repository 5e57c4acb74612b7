/** Functions of dates, times and intervals. */
import { DAY_MS, type Int, type Interval, unpackInterval } from '@syndrdb/model';
import {
  byUnit,
  checkedDatetime,
  floorTo,
  HOUR_MS,
  MINUTE_MS,
  midnightOf,
  monthNumberOf,
  SECOND_MS,
  startOfMonth,
  startOfWeek,
  timeOfDay,
} from './calendar.ts';
import { addInterval, age, intervalOfUnits, negateInterval } from './interval.ts';
import { type FunctionTable, type Overload, strict } from './signature.ts';

type Part = (ms: number) => number;

function yearOf(ms: number): number {
  return Math.floor(monthNumberOf(ms) / 12);
}

function dayOfYear(ms: number): number {
  return (midnightOf(ms) - startOfMonth(yearOf(ms) * 12)) / DAY_MS + 1;
}

function isoDayOfWeek(ms: number): number {
  return (midnightOf(ms) - startOfWeek(ms)) / DAY_MS + 1;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(ms: number): number {
  return startOfWeek(ms) + 3 * DAY_MS;
}

/** Milliseconds and microseconds include the seconds, as in PostgreSQL. */
const CLOCK_PARTS: Readonly<Record<string, Part>> = {
  microsecond: (ms) => (ms % MINUTE_MS) * 1000,
  millisecond: (ms) => ms % MINUTE_MS,
  second: (ms) => Math.trunc((ms % MINUTE_MS) / SECOND_MS),
  minute: (ms) => Math.trunc((ms % HOUR_MS) / MINUTE_MS),
  hour: (ms) => Math.trunc(ms / HOUR_MS),
};

function clockPartsOf<Source>(clockMsOf: (source: Source) => number): Record<string, (source: Source) => number> {
  return Object.fromEntries(
    Object.entries(CLOCK_PARTS).map(([unit, part]) => [unit, (source: Source) => part(clockMsOf(source))]),
  );
}

const timePart = byUnit<Part>('a TIME', { ...CLOCK_PARTS, epoch: (ms) => ms / SECOND_MS });

const datetimePart = byUnit<Part>('EXTRACT', {
  ...clockPartsOf(timeOfDay),
  day: (ms) => (midnightOf(ms) - startOfMonth(monthNumberOf(ms))) / DAY_MS + 1,
  dow: (ms) => isoDayOfWeek(ms) % 7,
  isodow: isoDayOfWeek,
  doy: dayOfYear,
  week: (ms) => Math.ceil(dayOfYear(thursdayOf(ms)) / 7),
  month: (ms) => (monthNumberOf(ms) % 12) + 1,
  quarter: (ms) => Math.floor((monthNumberOf(ms) % 12) / 3) + 1,
  year: yearOf,
  isoyear: (ms) => yearOf(thursdayOf(ms)),
  decade: (ms) => Math.floor(yearOf(ms) / 10),
  century: (ms) => Math.ceil(yearOf(ms) / 100),
  millennium: (ms) => Math.ceil(yearOf(ms) / 1000),
  epoch: (ms) => ms / SECOND_MS,
});

const intervalPart = byUnit<(interval: Interval) => number>('an INTERVAL', {
  ...clockPartsOf(({ ms }: Interval) => ms),
  day: ({ days }) => days,
  month: ({ months }) => months % 12,
  year: ({ months }) => Math.trunc(months / 12),
  epoch: ({ months, days, ms }) =>
    ((Math.trunc(months / 12) * 365.25 + (months % 12) * 30 + days) * DAY_MS + ms) / SECOND_MS,
});

/** Periods of `months`, one of which starts in January of `firstYear`. */
function startOfPeriod(months: number, firstYear = 0): Part {
  return (ms) => startOfMonth(floorTo(monthNumberOf(ms) - firstYear * 12, months) + firstYear * 12);
}

const truncation = byUnit<Part>('DATE_TRUNC', {
  microsecond: (ms) => ms,
  millisecond: (ms) => ms,
  second: (ms) => floorTo(ms, SECOND_MS),
  minute: (ms) => floorTo(ms, MINUTE_MS),
  hour: (ms) => floorTo(ms, HOUR_MS),
  day: midnightOf,
  week: startOfWeek,
  month: startOfPeriod(1),
  quarter: startOfPeriod(3),
  year: startOfPeriod(12),
  decade: startOfPeriod(120),
  century: startOfPeriod(1200, 1),
  millennium: startOfPeriod(12_000, 1),
});

function ignoresTime(unit: string): boolean {
  return /^(?:day|week|month|quarter|year|dow|doy)s?$/i.test(unit);
}

function extraction(returns: 'int' | 'float'): Overload[] {
  const finish = (part: number): number => (returns === 'int' ? Math.floor(part) : part) + 0;
  const ofDatetime = (unit: string, ms: number): number => finish(datetimePart(unit)(ms));
  return [
    { ...strict(['string', 'datetime'], returns, ofDatetime), ignoresTime },
    strict(['string', 'date'], returns, ofDatetime),
    strict(['string', 'time'], returns, (unit: string, ms: number) => finish(timePart(unit)(ms))),
    strict(['string', 'interval'], returns, (unit: string, interval: string) =>
      finish(intervalPart(unit)(unpackInterval(interval))),
    ),
  ];
}

function shifting(direct: (interval: string) => string): Overload[] {
  const byUnits = (ms: number, count: Int, unit: string): number =>
    addInterval(ms, direct(intervalOfUnits(count, unit)));
  return [
    strict(['datetime', 'int', 'string'], 'datetime', byUnits),
    strict(['datetime', 'float', 'string'], 'datetime', byUnits),
    strict(['datetime', 'interval'], 'datetime', (ms: number, interval: string) => addInterval(ms, direct(interval))),
  ];
}

export const TEMPORAL_FUNCTIONS: FunctionTable = {
  extract: extraction('int'),
  /** The same parts as FLOAT, in which an epoch keeps its fraction of a second. */
  date_part: extraction('float'),
  date_trunc: [
    {
      ...strict(['string', 'datetime'], 'datetime', (unit: string, ms: number) =>
        checkedDatetime(truncation(unit)(ms)),
      ),
      ignoresTime,
    },
  ],
  date_add: shifting((interval) => interval),
  date_sub: shifting(negateInterval),
  age: [strict(['datetime', 'datetime'], 'interval', age)],
};
