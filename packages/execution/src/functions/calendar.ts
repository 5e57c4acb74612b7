/** The Gregorian calendar over milliseconds in UTC, and the names of its units. */
import { DAY_MS, isDatetimeInRange } from '@syndrdb/model';
import { invalidValue, quoted } from '../failures.ts';
import { CALL_COST, spend } from '../pacing/allowance.ts';

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;

/** The calendar repeats every 400 years, so one table of months serves for all time, and faster than `Date`. */
const CYCLE_MONTHS = 400 * 12;
const CYCLE_MS = 146_097 * DAY_MS;
const MEAN_MONTH_MS = CYCLE_MS / CYCLE_MONTHS;
const EPOCH_MONTH_NUMBER = 1970 * 12;
const MONTH_STARTS_MS = Float64Array.from({ length: CYCLE_MONTHS }, (_, month) => Date.UTC(1970, month));

/** No unit and no time zone has a longer name. */
const NAME_LENGTH_MAX = 256;
const ZONE_LOAD_COST = 200 * CALL_COST;
const ZONE_USE_COST = 8 * CALL_COST;
const ZONE_CACHE_ENTRIES_MAX = 1000;
const ZONE_OFFSET = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?$/;

const UNIT_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    microsecond: 'us usec usecs',
    millisecond: 'ms msec msecs',
    second: 's sec secs',
    minute: 'm min mins',
    hour: 'h hr hrs',
    day: 'd',
    week: 'w',
    month: 'mon mons',
    year: 'y yr yrs',
    century: 'centuries',
    millennium: 'millennia',
    dow: 'dayofweek',
    doy: 'dayofyear',
  }).flatMap(([unit, aliases]) => aliases.split(' ').map((alias): [string, string] => [alias, unit])),
);

/** Looks units up by name: in any case, singular, plural or abbreviated. */
export function byUnit<Entry>(purpose: string, entries: Readonly<Record<string, Entry>>): (unit: string) => Entry {
  const table = new Map(Object.entries(entries));
  let latest: { name: string; entry: Entry } | undefined;
  return (name) => {
    if (latest?.name === name) return latest.entry;
    const word = name.trim().slice(0, NAME_LENGTH_MAX).toLowerCase();
    const entry = table.get(UNIT_ALIASES.get(word) ?? word.replace(/s$/, ''));
    if (entry === undefined) {
      throw invalidValue(
        `unit ${quoted(name)} not found for ${purpose}`,
        `Use one of: ${[...table.keys()].join(', ')}.`,
      );
    }
    latest = { name, entry };
    return entry;
  };
}

export function checkedDatetime(ms: number): number {
  if (!isDatetimeInRange(ms)) throw invalidValue('datetime out of range: the year must be from 1 to 9999');
  return ms + 0;
}

export function floorTo(value: number, step: number): number {
  return Math.floor(value / step) * step;
}

export function midnightOf(ms: number): number {
  return floorTo(ms, DAY_MS);
}

export function timeOfDay(ms: number): number {
  return ms - midnightOf(ms);
}

/** Months since January of the year 0. */
export function monthNumberOf(ms: number): number {
  // The mean month is never a whole month off, so one of these three is right.
  const estimate = Math.floor(ms / MEAN_MONTH_MS) + EPOCH_MONTH_NUMBER;
  if (ms < startOfMonth(estimate)) return estimate - 1;
  return ms < startOfMonth(estimate + 1) ? estimate : estimate + 1;
}

export function startOfMonth(monthNumber: number): number {
  const cycles = Math.floor((monthNumber - EPOCH_MONTH_NUMBER) / CYCLE_MONTHS);
  return cycles * CYCLE_MS + MONTH_STARTS_MS[monthNumber - EPOCH_MONTH_NUMBER - cycles * CYCLE_MONTHS];
}

export function monthLengthMs(monthNumber: number): number {
  return startOfMonth(monthNumber + 1) - startOfMonth(monthNumber);
}

/** A day that the new month lacks becomes its last. */
export function addMonths(ms: number, months: number): number {
  if (months === 0) return ms;
  const from = monthNumberOf(ms);
  const daysMs = Math.min(midnightOf(ms) - startOfMonth(from), monthLengthMs(from + months) - DAY_MS);
  return startOfMonth(from + months) + daysMs + timeOfDay(ms);
}

/** The Monday. */
export function startOfWeek(ms: number): number {
  const thursdayMs = 3 * DAY_MS;
  return floorTo(ms + thursdayMs, 7 * DAY_MS) - thursdayMs;
}

const formatsByZone = new Map<string, Intl.DateTimeFormat>();

function offsetFormatOf(zone: string): Intl.DateTimeFormat {
  let format = formatsByZone.get(zone);
  spend(format ? ZONE_USE_COST : ZONE_LOAD_COST);
  if (format) return format;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: zone.slice(0, NAME_LENGTH_MAX), timeZoneName: 'longOffset' });
  } catch {
    throw invalidValue(`time zone ${quoted(zone)} not found`, "Use an IANA name, such as 'Europe/Oslo'.");
  }
  if (formatsByZone.size >= ZONE_CACHE_ENTRIES_MAX) formatsByZone.clear();
  formatsByZone.set(zone, format);
  return format;
}

/** What the clocks in `zone` show at that moment. */
export function atTimeZone(ms: number, zone: string): number {
  const match = ZONE_OFFSET.exec(offsetFormatOf(zone).format(ms));
  if (!match) return ms;
  const [, sign, hours, minutes, seconds = 0] = match;
  const offsetMs = Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * SECOND_MS;
  return checkedDatetime(sign === '+' ? ms + offsetMs : ms - offsetMs);
}
