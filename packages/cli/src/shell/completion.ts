/** What Tab offers: bundles where one must come, and otherwise keywords and the fields of the bundles named so far. */
import { FUNCTION_WORDS, KEYWORDS } from '@syndrdb/syndrql/text';
import { printable } from '../output/text.ts';
import { fieldTypesIn, memberAt, resultsOf, rowsIn } from '../replies.ts';
import type { ShellSession } from './session.ts';

/** Field names by bundle. */
export type Schema = ReadonlyMap<string, readonly string[]>;

const WORD = /[\p{L}\p{N}_]+/gu;
const BEFORE_BUNDLE = /(?:\b(?:FROM|JOIN|INTO|UPDATE|BUNDLE)|^\\d)\s+["`]?$/i;

/** By another connection, since on the user's it would start an open transaction's snapshot. */
export async function readSchema(session: ShellSession): Promise<Schema> {
  const schema = new Map<string, string[]>();
  const db = await session.connectAgain();
  try {
    for await (const result of resultsOf(db, 'SHOW BUNDLES'))
      for (const bundle of rowsIn(result))
        schema.set(String(memberAt(bundle, 'Name')), [...fieldTypesIn(bundle).keys()]);
  } finally {
    await db.close();
  }
  return schema;
}

/** The candidates for the word that `before` ends in, and that word. `statement` also has what follows the cursor. */
export function complete(before: string, statement: string, schema: Schema): [string[], string] {
  const start = /[\p{L}\p{N}_]{0,200}$/u.exec(before.slice(-200))?.[0] ?? '';
  const context = before.slice(0, before.length - start.length);
  const words: string[] = statement.match(WORD) ?? [];
  const named = [...schema.keys()].filter((bundle) => words.includes(bundle));
  const owner = /([\p{L}\p{N}_]+)\.$/u.exec(context.slice(-200))?.[1];
  const isOwner = (bundle: string): boolean =>
    bundle === owner ||
    words.some((word, at) => word === bundle && words[at + (/^as$/i.test(words[at + 1]) ? 2 : 1)] === owner);
  const sources = owner ? named.filter(isOwner) : named.length > 0 ? named : [...schema.keys()];
  const keywords = [...KEYWORDS, ...FUNCTION_WORDS].map((keyword) =>
    /^[a-z]/.test(start) ? keyword.toLowerCase() : keyword,
  );
  const fields = sources.flatMap((bundle) => schema.get(bundle) ?? []);
  const choices = BEFORE_BUNDLE.test(context)
    ? [[...schema.keys()], keywords]
    : [[...fields, ...(owner ? [] : keywords)], [...schema.keys()]];
  const matches = choices.map((names) => names.filter((name) => name.startsWith(start) && printable(name) === name));
  return [[...new Set(matches.find(({ length }) => length > 0))].sort(), start];
}
