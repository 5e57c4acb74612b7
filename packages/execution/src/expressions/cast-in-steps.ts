/** The casts that read or write JSON, or read an interval or base64, for a long value. The others are quick at any length. */
import {
  type CastMode,
  compactJsonSteps,
  convertExactly,
  noteAllocation,
  type Steps,
  type Value,
  type ValueType,
} from '@syndrdb/model';
import { detached, flattened } from '../failures.ts';
import { parseIntervalInSteps } from '../functions/interval.ts';
import { isContainer } from '../functions/json-key.ts';
import { formatAsJsonInSteps, stringOfJson } from '../functions/json-strings.ts';
import { STEP_LENGTH } from '../limits.ts';
import { spend } from '../pacing/allowance.ts';
import { castFailure, castFor, conversionOf } from './cast.ts';

/** Base64 can be cut after any multiple of four characters, as long as only the last part is padded. */
function* bytesOfBase64(text: string): Steps<string | undefined> {
  let bytes = '';
  for (let start = 0; start < text.length; start += STEP_LENGTH) {
    const part = convertExactly(text.slice(start, start + STEP_LENGTH), 'string', 'blob') as string | undefined;
    const isLast = start + STEP_LENGTH >= text.length;
    if (part === undefined || (!isLast && 4 * part.length !== 3 * STEP_LENGTH)) return undefined;
    noteAllocation(2 * part.length);
    bytes += part;
    yield;
  }
  return flattened(bytes);
}

/** Undefined means that it has no counterpart. */
function* convertText(text: string, to: ValueType, isExplicit: boolean): Steps<Value | undefined> {
  if (to === 'interval') return yield* parseIntervalInSteps(text);
  if (to === 'blob') return yield* bytesOfBase64(isExplicit ? text.trim() : text);
  if (to !== 'json') return conversionOf('string', to, isExplicit)?.(text as never);
  const json = isExplicit || isContainer(text) ? yield* compactJsonSteps(text) : undefined;
  if (json === undefined && isContainer(text)) return undefined;
  return detached(flattened(json ?? (yield* formatAsJsonInSteps(text, 'string'))), text.length);
}

/** As the function that `castFor` gives. */
export function* castInSteps(value: Value, from: ValueType, to: ValueType, mode: CastMode): Steps<Value> {
  const isLong = typeof value === 'string' && value.length > STEP_LENGTH && from !== to;
  const isJsonString = isLong && from === 'json' && value.startsWith('"');
  if (!isLong || !(from === 'string' || isJsonString)) return castFor(from, to, mode)(value);
  spend(value.length);
  const text = isJsonString ? yield* stringOfJson(value) : value;
  if (mode === 'orNull')
    return ['int', 'float', 'bool', 'interval'].includes(to) ? null : ((yield* convertText(text, to, false)) ?? null);
  const converted =
    isJsonString && to === 'interval' && mode === 'exact'
      ? undefined
      : yield* convertText(text, to, mode === 'explicit');
  if (converted === undefined) throw castFailure(value, from, to, mode);
  return converted;
}
