/** Turning a long reply into bytes takes long enough for others to notice, so it is done a piece at a time. */
import { GREETING_CODE, hideGreetingCode } from '@syndrdb/protocol';
import type { Clock } from '@syndrdb/runtime';

/** A text is long if it has more than one piece. */
export const PIECE_CHARACTERS = 2 ** 20;

/** Moved on, if it would part a surrogate pair or the greeting's code. */
function pieceEnd(json: string, wanted: number): number {
  const reach = GREETING_CODE.length - 1;
  const codeAt = json.slice(wanted - reach, wanted + reach).indexOf(GREETING_CODE);
  if (codeAt >= 0) return wanted + codeAt + 1;
  return (json.charCodeAt(wanted) & 0xfc00) === 0xdc00 ? wanted + 1 : wanted;
}

/** The bytes of these JSON texts one after another, with the greeting's code hidden. */
export async function bytesInPieces(texts: readonly string[], clock: Clock): Promise<Buffer[]> {
  const pieces: Buffer[] = [];
  for (const json of texts) {
    for (let start = 0, end = 0; start < json.length; start = end) {
      end = pieceEnd(json, start + PIECE_CHARACTERS);
      pieces.push(Buffer.from(hideGreetingCode(json.slice(start, end))));
      if (json.length > PIECE_CHARACTERS) await clock.nextTurn();
    }
  }
  return pieces;
}

export function byteCountOf(pieces: readonly Buffer[]): number {
  return pieces.reduce((total, piece) => total + piece.length, 0);
}
