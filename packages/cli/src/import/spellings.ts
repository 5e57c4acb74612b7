/** Numbers and dates as people write them, turned into the one spelling that the server reads. */

/** Which of two ways a spelling is read: 0 for a decimal point or the day first, 1 for a decimal comma or the month first. */
export type Convention = 0 | 1;

const NUMBERS = [
  /^([+-]?)(\d*|[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+)(?:\.(\d+))?([eE][+-]?\d+)?$/,
  /^([+-]?)(\d*|[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+)(?:,(\d+))?([eE][+-]?\d+)?$/,
];
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DATE =
  /^(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,]? ?(?<=\D)(\d{1,4})(?:(?:T|,? +)(.+))?$/i;
const CLOCK = /^(\d\d?):(\d\d(?::\d\d(?:[.,]\d+)?)?)\s?([ap]m)? ?(?:(Z|UTC|GMT)|([+-][\d:]+))?$/i;

export function plainNumber(text: string, convention: Convention): string | undefined {
  const [, sign, whole, fraction, exponent = ''] = NUMBERS[convention].exec(text.replace(/^−/, '-')) ?? [];
  if (!whole && !fraction) return undefined;
  return `${sign}${whole.replace(/\D/g, '')}${fraction ? `.${fraction}` : ''}${exponent}`;
}

export function isoClock(text: string): string | undefined {
  const [, hours, rest, half, , offset = ''] = CLOCK.exec(text) ?? [];
  if (!hours || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  return `${String(hour).padStart(2, '0')}:${rest.replace(',', '.')}${offset}`;
}

function monthOf(text: string): string {
  return /^\d/.test(text) ? text : String(MONTHS.findIndex((name) => name.startsWith(text.toLowerCase())) + 1);
}

/** Only the shape is checked. A year needs four digits, since its century would be a guess. */
export function isoDatetime(text: string, convention: Convention): string | undefined {
  const [, first, separator, second, third, time] = DATE.exec(text) ?? [];
  if (!first) return undefined;
  const isMonthFirst = /^\D/.test(first) || (/^\d/.test(second) && separator !== '.' && convention === 1);
  const yearLast = isMonthFirst ? [third, first, second] : [third, second, first];
  const [year, month, day] = /^\d{4}$/.test(first) ? [first, second, third] : yearLast;
  const clock = time === undefined ? '' : isoClock(time);
  if (year.length !== 4 || clock === undefined) return undefined;
  return `${year}-${monthOf(month).padStart(2, '0')}-${day.padStart(2, '0')}${clock && `T${clock}`}`;
}
