/** Nodes carry offsets, which cost nothing to keep. Lines and columns are worked out only for an error. */
import type { Position } from '@syndrdb/protocol';

/** A line ends at LF. A column is one code point wide. */
export function positionAt(text: string, offset: number): Position {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end !== -1 && end < offset; end = text.indexOf('\n', lineStart)) {
    line++;
    lineStart = end + 1;
  }
  let column = 1;
  for (let index = lineStart; index < offset; index += (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1) column++;
  return { line, column };
}
