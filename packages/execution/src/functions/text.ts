/** Functions of strings. Positions count code points from 1. Most have a quick form for short strings, and one in steps. */
import { randomUUID } from 'node:crypto';
import { formatValue, type Int, type Steps } from '@syndrdb/model';
import { checkStringLength, flattened, invalidValue } from '../failures.ts';
import { STRING_LENGTH_MAX } from '../limits.ts';
import { CALL_COST, spend } from '../pacing/allowance.ts';
import { addInts } from './arithmetic.ts';
import { codePointCount, codePointCountInSteps, offsetAfter, offsetBefore, offsetInSteps } from './code-points.ts';
import { lowerInSteps, upperInSteps } from './letter-case.ts';
import { cutInSteps, partInSteps, positionInSteps, replaceInSteps, reverseInSteps, trimInSteps } from './long-text.ts';
import { type FunctionTable, type Overload, stepped, strict } from './signature.ts';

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

function substringCount(position: Int, length: Int): number {
  if (length < 0) throw invalidValue('negative substring length not allowed');
  // Positions before the first use up some of the length.
  return position < 1 ? Number(addInts(position, length)) - 1 : Number(length);
}

function substring(text: string, position: Int, length?: Int): string {
  const start = offsetAfter(text, 0, Number(position) - 1);
  return text.slice(start, length === undefined ? length : offsetAfter(text, start, substringCount(position, length)));
}

function* substringInSteps(text: string, position: Int, length?: Int): Steps<string> {
  const rest = text.slice(yield* offsetInSteps(text, Number(position) - 1));
  return length === undefined ? rest : rest.slice(0, yield* offsetInSteps(rest, substringCount(position, length)));
}

/** A negative count leaves out that many from the other end. */
function left(text: string, count: Int): string {
  return text.slice(
    0,
    count < 0 ? offsetBefore(text, text.length, -Number(count)) : offsetAfter(text, 0, Number(count)),
  );
}

function* leftInSteps(text: string, count: Int): Steps<string> {
  return text.slice(0, yield* cutInSteps(text, Math.abs(Number(count)), count < 0));
}

function right(text: string, count: Int): string {
  return text.slice(count < 0 ? offsetAfter(text, 0, -Number(count)) : offsetBefore(text, text.length, Number(count)));
}

function* rightInSteps(text: string, count: Int): Steps<string> {
  return text.slice(yield* cutInSteps(text, Math.abs(Number(count)), count >= 0));
}

function repeat(text: string, count: Int): string {
  if (count <= 0 || text === '') return '';
  checkStringLength(text.length * Number(count));
  return flattened(text.repeat(Number(count)));
}

function replace(text: string, sought: string, replacement: string): string {
  if (sought === '') return text;
  const parts = text.split(sought);
  checkStringLength(text.length + (parts.length - 1) * (replacement.length - sought.length));
  return parts.join(replacement);
}

function splitPart(text: string, delimiter: string, position: Int): string {
  if (position === 0) throw invalidValue('the field position of SPLIT_PART must not be zero');
  const parts = delimiter === '' ? [text] : text.split(delimiter);
  return parts.at(position > 0 ? Number(position) - 1 : Number(position)) ?? '';
}

function* splitPartInSteps(text: string, delimiter: string, position: Int): Steps<string> {
  const isTrivial = position === 0 || delimiter === '';
  return isTrivial ? splitPart(text, delimiter, position) : yield* partInSteps(text, delimiter, position);
}

function position(text: string, part: string): number {
  const offset = text.indexOf(part);
  return offset < 0 ? 0 : codePointCount(text.slice(0, offset)) + 1;
}

function trimming(sides: 'start' | 'end' | 'both', trim: (text: string, characters?: string) => string): Overload[] {
  const inSteps = (text: string, characters: string = ' '): Steps<string> => trimInSteps(text, characters, sides);
  return [stepped(['string'], 'string', inSteps, trim), stepped(['string', 'string'], 'string', inSteps, trim)];
}

function padding(join: (text: string, fill: string) => string): Overload[] {
  const pad = (text: string, length: Int, filler: string = ' '): string => {
    const missing = Number(length) - codePointCount(text);
    if (missing <= 0 || filler === '') return left(text, length < 0 ? 0 : length);
    const fillerCount = codePointCount(filler);
    return padded(text, filler, Math.floor(missing / fillerCount), left(filler, missing % fillerCount));
  };
  const padded = (text: string, filler: string, wholeCount: number, rest: string): string => {
    checkStringLength(text.length + wholeCount * filler.length + rest.length);
    return flattened(join(text, filler.repeat(wholeCount) + rest));
  };
  function* inSteps(text: string, length: Int, filler: string = ' '): Steps<string> {
    const missing = Number(length) - (yield* codePointCountInSteps(text));
    if (missing <= 0 || filler === '') return yield* leftInSteps(text, length < 0 ? 0 : length);
    const fillerCount = yield* codePointCountInSteps(filler);
    return padded(text, filler, Math.floor(missing / fillerCount), yield* leftInSteps(filler, missing % fillerCount));
  }
  return [
    stepped(['string', 'int'], 'string', inSteps, pad),
    stepped(['string', 'int', 'string'], 'string', inSteps, pad),
  ];
}

const LENGTH = stepped(['string'], 'int', codePointCountInSteps, codePointCount);
const SUBSTRING = [
  stepped(['string', 'int'], 'string', substringInSteps, substring),
  stepped(['string', 'int', 'int'], 'string', substringInSteps, substring),
];
const TRIM = trimming('both', (text, characters) => trimEnd(trimStart(text, characters), characters));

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
      spend(CALL_COST);
      text += formatValue(value, types[position]);
      if (text.length > STRING_LENGTH_MAX) break;
    }
    checkStringLength(text.length);
    return flattened(text);
  },
};

export const TEXT_FUNCTIONS: FunctionTable = {
  upper: [stepped(['string'], 'string', upperInSteps, (text: string) => text.toUpperCase())],
  lower: [stepped(['string'], 'string', lowerInSteps, (text: string) => text.toLowerCase())],
  trim: TRIM,
  btrim: TRIM,
  ltrim: trimming('start', trimStart),
  rtrim: trimming('end', trimEnd),
  length: [LENGTH, strict(['blob'], 'int', (bytes: string) => bytes.length)],
  char_length: [LENGTH],
  character_length: [LENGTH],
  substring: SUBSTRING,
  substr: SUBSTRING,
  left: [stepped(['string', 'int'], 'string', leftInSteps, left)],
  right: [stepped(['string', 'int'], 'string', rightInSteps, right)],
  lpad: padding((text, fill) => fill + text),
  rpad: padding((text, fill) => text + fill),
  repeat: [strict(['string', 'int'], 'string', repeat)],
  replace: [stepped(['string', 'string', 'string'], 'string', replaceInSteps, replace)],
  reverse: [stepped(['string'], 'string', reverseInSteps, (text: string) => [...text].reverse().join(''))],
  concat: [CONCAT],
  strpos: [stepped(['string', 'string'], 'int', positionInSteps, position)],
  starts_with: [strict(['string', 'string'], 'bool', (text: string, prefix: string) => text.startsWith(prefix))],
  split_part: [stepped(['string', 'string', 'int'], 'string', splitPartInSteps, splitPart)],
  uuid: [{ ...strict([], 'string', () => randomUUID()), volatile: true }],
};
