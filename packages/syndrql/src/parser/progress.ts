/**
 * How far the parser has got through a long command. To pause, the parser is unwound and later called again from the
 * start; each loop on its way back then goes on from its bookmark. Parsing never backtracks, so it meets the loops in
 * the same order every time.
 */
import { countWork, inSteps, noteAllocation, type Steps } from '@syndrdb/model';

/** A loop that has read less is quicker to run again than to keep track of. */
const MARKED_LENGTH_MIN = 1024;
const CHARACTERS_PER_STEP = 32 * 1024;
const WORK_PER_CHARACTER = 4;
/** At worst, as in `[1,1,1]`. */
const TREE_BYTES_PER_CHARACTER = 40;

/** A loop, after one of its turns. */
export interface Bookmark {
  /** Which loop of the command it is, in the order in which they begin. */
  readonly loop: number;
  /** How many had begun by the end of the turn. */
  readonly loopCount: number;
  /** Where the last token that it took ends. */
  readonly end: number;
  readonly soFar: unknown;
  readonly placeholderCount: number;
  readonly parameterOffset: number;
  readonly height: number;
  readonly hidesTokens: boolean;
}

function* pause(): Steps<void> {
  yield;
}

export class Progress {
  /** How many loops have begun. */
  loopCount = 0;
  /** How many bookmarks this run of the parser has passed. */
  passedCount = 0;
  /** Outer loops come first, each followed by those inside its unfinished turn. */
  readonly #bookmarks: Bookmark[] = [];
  #pausedAt = 0;

  rewind(): void {
    this.loopCount = 0;
    this.passedCount = 0;
  }

  /** The loop's, if it has run before. */
  takeBookmark(loop: number): Bookmark | undefined {
    if (this.passedCount === this.#bookmarks.length || this.#bookmarks[this.passedCount].loop !== loop)
      return undefined;
    const bookmark = this.#bookmarks[this.passedCount++];
    this.loopCount = bookmark.loopCount;
    return bookmark;
  }

  isWorthMarking(start: number, end: number): boolean {
    return end - start >= MARKED_LENGTH_MIN;
  }

  /** Replaces the loop's bookmark and those inside it, which begin at `position`. It may pause. */
  mark(position: number, bookmark: Bookmark): void {
    this.#bookmarks[position] = bookmark;
    this.passedCount = position + 1;
    if (this.#bookmarks.length > this.passedCount) this.#bookmarks.length = this.passedCount;
    // The text of a string is read by a cursor of its own, whose offsets start again.
    if (Math.abs(bookmark.end - this.#pausedAt) < CHARACTERS_PER_STEP) return;
    this.#pausedAt = bookmark.end;
    countWork(CHARACTERS_PER_STEP * WORK_PER_CHARACTER);
    noteAllocation(CHARACTERS_PER_STEP * TREE_BYTES_PER_CHARACTER);
    inSteps(bookmark.end, `pause in loop ${bookmark.loop}`, pause);
  }
}
