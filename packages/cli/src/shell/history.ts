/** Whole statements, one to a line, kept between runs. One that may hold a password is not kept at all. */
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { oneLine, passwordStart } from '@syndrdb/syndrql';
import { printable } from '../output/text.ts';

const ENTRIES_MAX = 1000;
const ENTRY_CHARACTERS_MAX = 16_384;
const OWNER_ONLY = { mode: 0o600 };

/** A shell works without a history, as in a container with no home. */
function ifPossible(useFile: () => void): void {
  try {
    useFile();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code) throw error;
  }
}

export class History {
  /** Newest first, as readline wants them. */
  readonly entries: string[] = [];
  readonly #path = process.env.SYNDRDB_HISTORY || join(homedir(), '.syndrdb_history');

  constructor() {
    ifPossible(() => {
      const lines = readFileSync(this.#path, 'utf8').split('\n').filter(Boolean);
      this.entries.push(...lines.slice(-ENTRIES_MAX).reverse());
      if (lines.length > 2 * ENTRIES_MAX) writeFileSync(this.#path, `${this.entries.toReversed().join('\n')}\n`);
    });
  }

  add(text: string): void {
    const entry = printable(text.startsWith('\\') ? text.trim() : oneLine(text));
    const isSecret = passwordStart(text) !== undefined;
    if (isSecret || entry === '' || entry === this.entries[0] || entry.length > ENTRY_CHARACTERS_MAX) return;
    this.entries.unshift(entry);
    this.entries.splice(ENTRIES_MAX);
    ifPossible(() => appendFileSync(this.#path, `${entry}\n`, OWNER_ONLY));
  }
}
