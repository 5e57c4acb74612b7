/** What the formats have in common: rows of cells under named columns. */
import type { Json } from '@syndrdb/model';

export interface SourceRow {
  readonly line: number;
  /** As it stands in the file. */
  readonly text: string;
  /** By column. Undefined where a document has no such key. */
  readonly cells: readonly (Json | undefined)[];
  /** Why its cells could not be read. */
  readonly fault?: string;
}

export interface Source {
  /** With JSON they are all known only after one reading. */
  readonly columns: readonly string[];
  /** Undefined for JSON, whose cells have types of their own. */
  readonly delimiter?: string;
  /** What a file of some of its rows must begin with. */
  readonly heading: string;
  /** From the start, each time. */
  read(): AsyncIterable<readonly SourceRow[]>;
}

/** Cuts text into pieces as it arrives. What is left over from one call is taken up by the next. */
export interface Splitter<Piece> {
  push(text: string, isLast: boolean): Piece[];
}

export async function* split<Piece>(texts: AsyncIterable<string>, splitter: Splitter<Piece>): AsyncIterable<Piece[]> {
  for await (const text of texts) yield splitter.push(text, false);
  yield splitter.push('', true);
}
