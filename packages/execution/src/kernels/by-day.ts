/** A function of the day alone, computed once for each day of a batch, as far as those find a place each in a small table. */
import { DAY_MS, DictionaryVector, type Value, type Vector } from '@syndrdb/model';

const PLACES = 2048;
/** Days are counted from the year 0, so that truncating rounds down, and 0 is left for NULL. */
const ORIGIN_MS = -719_528 * DAY_MS;
const VACANT = -1;

const dayAt = new Int32Array(PLACES);
const codeAt = new Uint16Array(PLACES);

function dayOf(datetime: number): number {
  return ((datetime - ORIGIN_MS) / DAY_MS) | 0;
}

/** Stops at a day that is not in the table, and returns its row. */
function translate(datetimes: Float64Array, codes: Uint16Array, start: number): number {
  let row = start;
  for (; row < codes.length; row++) {
    const day = dayOf(datetimes[row]);
    if (dayAt[day & (PLACES - 1)] !== day) break;
    codes[row] = codeAt[day & (PLACES - 1)];
  }
  return row;
}

export function mapByDay(datetimes: Float64Array, count: number, map: (datetime: number) => Value): Vector {
  const codes = new Uint16Array(count);
  const codeByValue = new Map<Value, number>();
  dayAt.fill(VACANT);
  for (let row = 0; row < count; row = translate(datetimes, codes, row)) {
    const value = Number.isNaN(datetimes[row]) ? null : map(datetimes[row]);
    const day = dayOf(datetimes[row]);
    if (!codeByValue.has(value)) codeByValue.set(value, codeByValue.size);
    dayAt[day & (PLACES - 1)] = day;
    codeAt[day & (PLACES - 1)] = codeByValue.get(value) as number;
  }
  return new DictionaryVector(codes, [...codeByValue.keys()]);
}
