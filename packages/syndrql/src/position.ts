/** Nodes carry offsets, which cost nothing to keep. Lines and columns are worked out only for an error. */
import { inSteps, type Steps } from '@syndrdb/model';
import type { Position } from '@syndrdb/protocol';

const CHARACTERS_PER_STEP = 256 * 1024;
const LINE_FEED = 0x0a;

function* countTo(text: string, offset: number): Steps<Position> {
  let [line, column] = [1, 1];
  for (let index = 0; ; yield) {
    for (const stepEnd = Math.min(offset, index + CHARACTERS_PER_STEP); index < stepEnd; column++) {
      const code = text.codePointAt(index) ?? 0;
      index += code > 0xffff ? 2 : 1;
      if (code !== LINE_FEED) continue;
      line++;
      column = 0;
    }
    if (index >= offset) return { line, column };
  }
}

/** A line ends at LF. A column is one code point wide. */
export function positionAt(text: string, offset: number): Position {
  return inSteps(text, `position ${offset}`, () => countTo(text, offset));
}
