/** Between strings and their JSON text, in steps: escaping a long string takes as long as a large parse. */
import { formatAsJson, noteAllocation, type Steps, type Value, type ValueType } from '@syndrdb/model';
import { flattened } from '../failures.ts';
import { STEP_LENGTH } from '../limits.ts';
import { chunksOf } from './code-points.ts';

/** As `formatAsJson`. */
export function* formatAsJsonInSteps(value: Value, type: ValueType): Steps<string> {
  if (type !== 'string' || typeof value !== 'string' || value.length <= STEP_LENGTH) return formatAsJson(value, type);
  let json = '"';
  for (const chunk of chunksOf(value)) {
    const escaped = JSON.stringify(chunk).slice(1, -1);
    noteAllocation(2 * escaped.length);
    json += escaped;
    yield;
  }
  return `${json}"`;
}

/** The end of a chunk from `start` that cuts no escape in two. */
function chunkEnd(json: string, start: number): number {
  let at = start;
  for (const end = Math.min(start + STEP_LENGTH, json.length - 1); at < end; )
    at += json[at] !== '\\' ? 1 : json[at + 1] === 'u' ? 6 : 2;
  return at;
}

/** The string that a JSON string stands for. */
export function* stringOfJson(json: string): Steps<string> {
  if (!json.includes('\\')) return json.slice(1, -1);
  let text = '';
  for (let start = 1, end = 1; start < json.length - 1; start = end) {
    if (start > 1) yield;
    end = chunkEnd(json, start);
    noteAllocation(2 * (end - start));
    text += JSON.parse(`"${json.slice(start, end)}"`);
  }
  return flattened(text);
}
