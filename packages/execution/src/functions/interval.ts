/** Making intervals and calculating with them. A fraction of a month becomes days, and a fraction of a day time. */
import { DAY_MS, type Int, type Interval, packInterval, type Steps, unpackInterval } from '@syndrdb/model';
import { invalidValue, quoted } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { atOnce, CALL_COST, isPauseDue } from '../pacing/allowance.ts';
import {
  addMonths,
  byUnit,
  checkedDatetime,
  HOUR_MS,
  MINUTE_MS,
  midnightOf,
  monthLengthMs,
  monthNumberOf,
  SECOND_MS,
  startOfMonth,
  timeOfDay,
} from './calendar.ts';
import { lowerInSteps } from './letter-case.ts';

const MONTH_DAYS = 30;
const ZERO = '0 0 0';
const TERM = /\s*(?:([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?|([+-]?(?:\d+(?:\.\d*)?|\.\d+))\s*([a-z]*)),?/y;
const ISO_DURATION =
  /^p(?=.)(?:(\d+)y)?(?:(\d+)m)?(?:(\d+)w)?(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?$/;
const ISO_UNITS = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];

const unitNamed = byUnit<Partial<Interval>>('an interval', {
  microsecond: { ms: 0.001 },
  millisecond: { ms: 1 },
  second: { ms: SECOND_MS },
  minute: { ms: MINUTE_MS },
  hour: { ms: HOUR_MS },
  day: { days: 1 },
  week: { days: 7 },
  month: { months: 1 },
  quarter: { months: 3 },
  year: { months: 12 },
  decade: { months: 120 },
  century: { months: 1200 },
  millennium: { months: 12_000 },
});

/** The parts are whole. Their total must be exact, since intervals compare by it. */
export function intervalOf(months: number, days: number, ms: number): string {
  const spanMs = (Math.abs(months) * MONTH_DAYS + Math.abs(days)) * DAY_MS + Math.abs(ms);
  if (!Number.isSafeInteger(spanMs)) throw invalidValue('interval out of range');
  return packInterval({ months, days, ms });
}

function intervalOfFractions(months: number, days: number, ms: number): string {
  // Rounding first keeps a third of a month from being 9 days and 24 hours.
  const monthRestMs = Math.round((months % 1) * MONTH_DAYS * DAY_MS);
  const restMs = (monthRestMs % DAY_MS) + Math.round((days % 1) * DAY_MS);
  const wholeDays = Math.trunc(days) + Math.trunc(monthRestMs / DAY_MS) + Math.trunc(restMs / DAY_MS);
  return intervalOf(Math.trunc(months), wholeDays, Math.round(ms) + (restMs % DAY_MS));
}

export function intervalOfUnits(count: Int, unit: string): string {
  const { months = 0, days = 0, ms = 0 } = unitNamed(unit);
  const factor = Number(count);
  return intervalOfFractions(months > 1 ? Math.round(months * factor) : months * factor, days * factor, ms * factor);
}

/** `2 months 5 days`, `1 day 02:30:00`, `3 hours ago` or `P1DT2H`. A number alone counts seconds. */
export function* parseIntervalInSteps(text: string): Steps<string> {
  const lowerCase = text.length > STEP_LENGTH ? yield* lowerInSteps(text.trim()) : text.trim().toLowerCase();
  if (isPauseDue(text.length)) yield;
  const isoCounts = lowerCase.length > STEP_LENGTH ? undefined : ISO_DURATION.exec(lowerCase)?.slice(1);
  if (isoCounts) {
    return isoCounts.map((count, index) => intervalOfUnits(Number(count ?? 0), ISO_UNITS[index])).reduce(addIntervals);
  }
  const isAgo = lowerCase.endsWith(' ago');
  const terms = isAgo ? lowerCase.slice(0, -' ago'.length).trim() : lowerCase;
  let total = ZERO;
  let at = 0;
  do {
    TERM.lastIndex = at;
    const match = TERM.exec(terms);
    if (!match) throw invalidValue(`invalid interval ${quoted(text)}`, "Write it like '2 months 5 days'.");
    const [, sign, hours, minutes, seconds = 0, count, unit] = match;
    const clockMs = Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS + Math.round(Number(seconds) * SECOND_MS);
    at = TERM.lastIndex;
    const bareUnit = at < terms.length ? 'day' : 'second';
    const term = hours
      ? intervalOf(0, 0, sign === '-' ? -clockMs : clockMs)
      : intervalOfUnits(Number(count), unit || bareUnit);
    total = addIntervals(total, term);
    if (isPauseDue(2 * CALL_COST + match[0].length)) yield;
  } while (at < terms.length);
  return isAgo ? negateInterval(total) : total;
}

export function parseInterval(text: string): string {
  return atOnce(parseIntervalInSteps(text));
}

export function scaleInterval(interval: string, scale: (part: number) => number): string {
  const { months, days, ms } = unpackInterval(interval);
  return intervalOfFractions(scale(months), scale(days), scale(ms));
}

export function negateInterval(interval: string): string {
  return scaleInterval(interval, (part) => -part);
}

export function addIntervals(left: string, right: string): string {
  const [first, second] = [unpackInterval(left), unpackInterval(right)];
  return intervalOf(first.months + second.months, first.days + second.days, first.ms + second.ms);
}

export function addInterval(datetimeMs: number, interval: string): number {
  const { months, days, ms } = unpackInterval(interval);
  return checkedDatetime(addMonths(datetimeMs, months) + days * DAY_MS + ms);
}

/** Wraps around midnight. */
export function addIntervalToTime(timeMs: number, interval: string): number {
  return timeOfDay(timeMs + (unpackInterval(interval).ms % DAY_MS));
}

export function intervalBetween(endMs: number, startMs: number): string {
  return intervalOf(0, Math.trunc((endMs - startMs) / DAY_MS), (endMs - startMs) % DAY_MS);
}

/** The difference in months, days and time. Days are borrowed from the month of the earlier moment. */
export function age(endMs: number, startMs: number): string {
  if (endMs < startMs) return negateInterval(age(startMs, endMs));
  const [endMonth, startMonth] = [monthNumberOf(endMs), monthNumberOf(startMs)];
  const differenceMs = endMs - startOfMonth(endMonth) - (startMs - startOfMonth(startMonth));
  const borrowed = differenceMs < 0 ? 1 : 0;
  const restMs = differenceMs + borrowed * monthLengthMs(startMonth);
  return intervalOf(endMonth - startMonth - borrowed, midnightOf(restMs) / DAY_MS, timeOfDay(restMs));
}
