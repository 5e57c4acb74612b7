/** Finds a statement's parser by its opening words. The longest phrase wins: `UPDATE BUNDLE` over `UPDATE`. */

import type { Spanned, Statement } from '../syntax/statement.ts';
import type { Select } from '../syntax/write.ts';
import type { Cursor } from './cursor.ts';
import { atQuery, parseQuery } from './query.ts';

/** By opening phrase. A parser starts after its phrase. */
export type StatementParsers<Content> = Readonly<Record<string, (cursor: Cursor) => Content>>;

/** Definitions are checked, printed and stored without a pause. */
const DEFINITION_LENGTH_MAX = 4 * 2 ** 20;
const CARRYING_DATA: ReadonlySet<unknown> = new Set<Statement['kind']>([
  'select',
  'insert',
  'update',
  'delete',
  'explain',
  'prepare',
  'execute',
  'declareCursor',
  'startMigration',
]);

interface Branch<Content> {
  /** The word as users write it: `B-INDEX` is three tokens, and so three branches. */
  readonly word: string;
  readonly next: Map<string, Branch<Content>>;
  parse?: (cursor: Cursor) => Content;
}

/** A query is a statement in every table. */
export class StatementTable<Content extends object> {
  readonly #root: Branch<Content> = { word: '', next: new Map() };
  readonly #description: string;

  constructor(description: string, parsers: StatementParsers<Content>) {
    this.#description = description;
    for (const [phrase, parse] of Object.entries(parsers)) {
      let branch = this.#root;
      for (const word of phrase.split(' ')) {
        for (const key of word.split(/(-)/)) {
          const next = branch.next.get(key) ?? { word, next: new Map() };
          branch.next.set(key, next);
          branch = next;
        }
      }
      branch.parse = parse;
    }
  }

  get openingWords(): ReadonlySet<string> {
    return new Set(this.#root.next.keys());
  }

  parse(cursor: Cursor): Spanned<Content | Select> {
    const { offset } = cursor;
    const content: Content | Select =
      atQuery(cursor) || cursor.at('(') ? { kind: 'select', query: parseQuery(cursor) } : this.#parsePhrased(cursor);
    if (
      cursor.previousEnd - offset > DEFINITION_LENGTH_MAX &&
      !cursor.isStoredText &&
      !('kind' in content && CARRYING_DATA.has(content.kind))
    ) {
      const message = `a statement that does not read or write documents can have at most ${DEFINITION_LENGTH_MAX} characters`;
      throw cursor.error('ERR_LIMIT_EXCEEDED', message, offset);
    }
    return Object.assign(content, { offset, end: cursor.previousEnd });
  }

  #parsePhrased(cursor: Cursor): Content {
    let branch = this.#root;
    for (let next = branch.next.get(cursor.token.key); next !== undefined; next = branch.next.get(cursor.token.key)) {
      cursor.take();
      branch = next;
    }
    if (branch.parse !== undefined) return branch.parse(cursor);
    // None of these can match; trying them lets the error name the one that was nearly typed.
    cursor.acceptOneOf([...(branch === this.#root ? ['SELECT', 'WITH'] : []), ...branch.next.keys()]);
    if (branch === this.#root) throw cursor.unexpected(this.#description);
    throw cursor.unexpected(...Array.from(branch.next.values(), ({ word }) => word));
  }
}
