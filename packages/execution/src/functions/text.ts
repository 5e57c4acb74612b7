/** Functions of strings. Positions count code points from 1. */
import { randomUUID } from 'node:crypto';
import { formatValue, type Int, noteAllocation } from '@syndrdb/model';
import { checkStringLength, flattened, invalidValue } from '../failures.ts';
import { addInts } from './arithmetic.ts';
import { codePointCount, offsetAfter, offsetBefore } from './code-points.ts';
import { type FunctionTable, type Overload, strict } from './signature.ts';

/** A short string and its place in an array. */
const PART_BYTES = 32;
const COUNTED_LENGTH_MIN = 2 ** 16;

function bounded(text: string): string {
  checkStringLength(text.length);
  return flattened(text);
}

/** The parts can be many times the size of the text. `separator` is not empty. */
function split(text: string, separator: string): string[] {
  if (text.length >= COUNTED_LENGTH_MIN) {
    let count = 0;
    for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + separator.length)) count++;
    noteAllocation(count * PART_BYTES);
  }
  return text.split(separator);
}

function reverse(text: string): string {
  noteAllocation(text.length * PART_BYTES);
  return [...text].reverse().join('');
}

function trimStart(text: string, characters: string = ' '): string {
  let start = 0;
  for (const character of text) {
    if (!characters.includes(character)) break;
    start += character.length;
  }
  return text.slice(start);
}

function trimEnd(text: string, characters: string = ' '): string {
  let end = text.length;
  while (end > 0) {
    const previous = offsetBefore(text, end, 1);
    if (!characters.includes(text.slice(previous, end))) break;
    end = previous;
  }
  return text.slice(0, end);
}

function substring(text: string, position: Int, length?: Int): string {
  const start = offsetAfter(text, 0, Number(position) - 1);
  if (length === undefined) return text.slice(start);
  if (length < 0) throw invalidValue('negative substring length not allowed');
  // Positions before the first use up some of the length.
  const count = position < 1 ? Number(addInts(position, length)) - 1 : Number(length);
  return text.slice(start, offsetAfter(text, start, count));
}

/** A negative count leaves out that many from the other end. */
function left(text: string, count: Int): string {
  return text.slice(
    0,
    count < 0 ? offsetBefore(text, text.length, -Number(count)) : offsetAfter(text, 0, Number(count)),
  );
}

function right(text: string, count: Int): string {
  return text.slice(count < 0 ? offsetAfter(text, 0, -Number(count)) : offsetBefore(text, text.length, Number(count)));
}

function repeat(text: string, count: Int): string {
  if (count <= 0 || text === '') return '';
  checkStringLength(text.length * Number(count));
  return flattened(text.repeat(Number(count)));
}

function replace(text: string, sought: string, replacement: string): string {
  if (sought === '') return text;
  const parts = split(text, sought);
  checkStringLength(text.length + (parts.length - 1) * (replacement.length - sought.length));
  return parts.join(replacement);
}

function splitPart(text: string, delimiter: string, position: Int): string {
  if (position === 0) throw invalidValue('the field position of SPLIT_PART must not be zero');
  const parts = delimiter === '' ? [text] : split(text, delimiter);
  return parts.at(position > 0 ? Number(position) - 1 : Number(position)) ?? '';
}

function trimming(trim: (text: string, characters?: string) => string): Overload[] {
  return [strict(['string'], 'string', trim), strict(['string', 'string'], 'string', trim)];
}

function padding(join: (text: string, fill: string) => string): Overload[] {
  const pad = (text: string, length: Int, filler: string = ' '): string => {
    const missing = Number(length) - codePointCount(text);
    if (missing <= 0 || filler === '') return left(text, length < 0 ? 0 : length);
    return bounded(join(text, left(repeat(filler, Math.ceil(missing / codePointCount(filler))), missing)));
  };
  return [strict(['string', 'int'], 'string', pad), strict(['string', 'int', 'string'], 'string', pad)];
}

const LENGTH = strict(['string'], 'int', codePointCount);
const SUBSTRING = [
  strict(['string', 'int'], 'string', substring),
  strict(['string', 'int', 'int'], 'string', substring),
];
const TRIM = trimming((text, characters) => trimEnd(trimStart(text, characters), characters));

/** NULL arguments are left out. */
const CONCAT: Overload = {
  parameters: ['any'],
  variadic: true,
  returns: 'string',
  compile: (args, types) => (row, parameters) => {
    let text = '';
    for (const [position, arg] of args.entries()) {
      const value = arg(row, parameters);
      if (value === null) continue;
      text += formatValue(value, types[position]);
      checkStringLength(text.length);
    }
    return flattened(text);
  },
};

export const TEXT_FUNCTIONS: FunctionTable = {
  upper: [strict(['string'], 'string', (text: string) => bounded(text.toUpperCase()))],
  lower: [strict(['string'], 'string', (text: string) => bounded(text.toLowerCase()))],
  trim: TRIM,
  btrim: TRIM,
  ltrim: trimming(trimStart),
  rtrim: trimming(trimEnd),
  length: [LENGTH, strict(['blob'], 'int', (bytes: string) => bytes.length)],
  char_length: [LENGTH],
  character_length: [LENGTH],
  substring: SUBSTRING,
  substr: SUBSTRING,
  left: [strict(['string', 'int'], 'string', left)],
  right: [strict(['string', 'int'], 'string', right)],
  lpad: padding((text, fill) => fill + text),
  rpad: padding((text, fill) => text + fill),
  repeat: [strict(['string', 'int'], 'string', repeat)],
  replace: [strict(['string', 'string', 'string'], 'string', replace)],
  reverse: [strict(['string'], 'string', reverse)],
  concat: [CONCAT],
  strpos: [
    strict(['string', 'string'], 'int', (text: string, part: string) => {
      const offset = text.indexOf(part);
      return offset < 0 ? 0 : codePointCount(text.slice(0, offset)) + 1;
    }),
  ],
  starts_with: [strict(['string', 'string'], 'bool', (text: string, prefix: string) => text.startsWith(prefix))],
  split_part: [strict(['string', 'string', 'int'], 'string', splitPart)],
  uuid: [{ ...strict([], 'string', () => randomUUID()), volatile: true }],
};
