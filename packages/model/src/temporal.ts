/** The text forms of dates and times, and the packed form of an interval. Everything is in UTC. */

export const DAY_MS = 86_400_000;
const DATETIME_MIN_MS = Date.parse('0001-01-01T00:00:00Z');
const DATETIME_MAX_MS = Date.parse('9999-12-31T23:59:59.999Z');

const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, '0'));
const RECENT_DAYS: { readonly day: number; readonly text: string }[] = new Array(4096);

const TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?$/;
const DATETIME = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ]([\d:.]+) ?(?:[Zz]|([+-])(\d\d)(?::?([0-5]\d))?)?)?$/;

export function isDatetimeInRange(ms: number): boolean {
  return ms >= DATETIME_MIN_MS && ms <= DATETIME_MAX_MS;
}

/** Digits below the millisecond round to it. */
function parseClock(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [Number(match[1]), Number(match[2]), Number(match[3] ?? 0)];
  if (hours > 23 || minutes > 59 || seconds > 59) return undefined;
  const fractionMs = match[4] ? Math.round(Number(`0.${match[4]}`) * 1000) : 0;
  return ((hours * 60 + minutes) * 60 + seconds) * 1000 + fractionMs;
}

export function parseTime(text: string): number | undefined {
  const ms = parseClock(text);
  return ms === undefined ? undefined : Math.min(ms, DAY_MS - 1);
}

/** ISO 8601, with `T` or a space, in UTC unless it has an offset. A date alone means its midnight. */
export function parseDatetime(text: string): number | undefined {
  const match = DATETIME.exec(text);
  if (!match) return undefined;
  const [, year, month, day, clock, sign, offsetHours, offsetMinutes] = match;
  const midnight = new Date(0);
  midnight.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  const clockMs = clock ? parseClock(clock) : 0;
  if (midnight.getUTCMonth() !== Number(month) - 1 || clockMs === undefined || Number(offsetHours) > 23)
    return undefined;
  const offsetMs = sign ? Number(`${sign}1`) * (Number(offsetHours) * 60 + Number(offsetMinutes ?? 0)) * 60_000 : 0;
  const ms = midnight.getTime() + clockMs - offsetMs;
  return isDatetimeInRange(ms) ? ms : undefined;
}

export function formatDatetime(ms: number): string {
  return `${formatDate(ms)}T${formatTime(ms - Math.floor(ms / DAY_MS) * DAY_MS)}Z`;
}

/** `toISOString` takes a microsecond, and the days of a result mostly repeat. */
export function formatDate(ms: number): string {
  const day = Math.floor(ms / DAY_MS);
  const place = day & (RECENT_DAYS.length - 1);
  if (RECENT_DAYS[place]?.day !== day) RECENT_DAYS[place] = { day, text: new Date(ms).toISOString().slice(0, 10) };
  return RECENT_DAYS[place].text;
}

export function formatTime(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const clock = `${TWO_DIGITS[Math.floor(seconds / 3600)]}:${TWO_DIGITS[Math.floor(seconds / 60) % 60]}:${TWO_DIGITS[seconds % 60]}`;
  return ms % 1000 === 0 ? clock : `${clock}.${String(ms % 1000).padStart(3, '0')}`;
}

/** Months and days are kept apart from milliseconds because their length depends on the date they are added to. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly ms: number;
}

export function packInterval({ months, days, ms }: Interval): string {
  return `${months} ${days} ${ms}`;
}

export function unpackInterval(packed: string): Interval {
  const [months, days, ms] = packed.split(' ').map(Number);
  return { months, days, ms };
}

/** Intervals compare as in PostgreSQL, with 30 days to a month. */
export function intervalLengthMs(packed: string): number {
  const { months, days, ms } = unpackInterval(packed);
  return (months * 30 + days) * DAY_MS + ms;
}

/** As PostgreSQL writes it: `1 year 2 mons 3 days 04:05:06`. */
export function formatInterval(packed: string): string {
  const { months, days, ms } = unpackInterval(packed);
  const counts: [number, string][] = [
    [Math.trunc(months / 12), 'year'],
    [months % 12, 'mon'],
    [days, 'day'],
  ];
  const parts = counts
    .filter(([count]) => count !== 0)
    .map(([count, unit]) => `${count} ${unit}${count === 1 ? '' : 's'}`);
  if (ms !== 0 || parts.length === 0) {
    const hours = String(Math.floor(Math.abs(ms) / 3_600_000)).padStart(2, '0');
    parts.push(`${ms < 0 ? '-' : ''}${hours}${formatTime(Math.abs(ms) % 3_600_000).slice(2)}`);
  }
  return parts.join(' ');
}
