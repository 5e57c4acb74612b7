import { noteAllocation } from '@syndrdb/model';
import { checkStringLength, flattened } from '../failures.ts';
import { STRING_LENGTH_MAX } from '../limits.ts';

const UNJOINED_PIECES_MAX = 4096;
const COPIED_LENGTH_MAX = 256;

/** Makes a string of any number of pieces, and refuses as soon as it is too long. */
export class TextBuilder {
  #text = '';
  #pieces: string[] = [];
  #length = 0;

  add(piece: string): void {
    this.#length += piece.length;
    if (this.#length > STRING_LENGTH_MAX) checkStringLength(this.#length);
    if (piece.length > COPIED_LENGTH_MAX) {
      this.#join();
      noteAllocation(2 * piece.length);
      this.#text += piece;
    } else if (piece !== '' && this.#pieces.push(piece) === UNJOINED_PIECES_MAX) this.#join();
  }

  finish(): string {
    this.#join();
    checkStringLength(this.#length);
    return flattened(this.#text);
  }

  #join(): void {
    const joined = this.#pieces.join('');
    noteAllocation(2 * joined.length);
    this.#text += joined;
    this.#pieces = [];
  }
}
