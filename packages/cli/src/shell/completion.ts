/** What Tab offers: bundles where one must come, and otherwise keywords and the fields of the bundles named so far. */
import { completionPlace, OFFERED_WORDS, sourcesInScope } from '@syndrdb/syndrql/text';
import { printable } from '../output/text.ts';
import { fieldTypesIn, memberAt, resultsOf, rowsIn } from '../replies.ts';
import type { ShellSession } from './session.ts';

/** Field names by bundle. */
export type Schema = ReadonlyMap<string, readonly string[]>;

const DESCRIBING = /^\\d\s+\S*$/;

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
  const place = completionPlace(before);
  const { start, qualifier, introducer } = place;
  const keywords = OFFERED_WORDS.map((keyword) => (/^[a-z]/.test(start) ? keyword.toLowerCase() : keyword));
  const fields = sourcesInScope(place, statement, schema).flat();
  const choices =
    introducer || DESCRIBING.test(before)
      ? [[...schema.keys()], keywords]
      : [[...fields, ...(qualifier ? [] : keywords)], [...schema.keys()]];
  const matches = choices.map((names) => names.filter((name) => name.startsWith(start) && printable(name) === name));
  return [[...new Set(matches.find(({ length }) => length > 0))].sort(), start];
}
