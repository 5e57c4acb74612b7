/** Strings are measured in code points, of which JavaScript stores some as two units. */

const SURROGATE = /[\ud800-\udfff]/;

function isSecondUnit(text: string, offset: number): boolean {
  return (text.charCodeAt(offset) & 0xfc00) === 0xdc00;
}

export function codePointCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset++) if (!isSecondUnit(text, offset)) count++;
  return count;
}

/** The offset `count` code points after `start`, or the end of the text. */
export function offsetAfter(text: string, start: number, count: number): number {
  let offset = start;
  for (let left = count; left > 0 && offset < text.length; left--) offset += isSecondUnit(text, offset + 1) ? 2 : 1;
  return offset;
}

/** The offset `count` code points before `end`, or 0. */
export function offsetBefore(text: string, end: number, count: number): number {
  let offset = end;
  for (let left = count; left > 0 && offset > 0; left--) offset -= isSecondUnit(text, offset - 1) ? 2 : 1;
  return offset;
}
