/** Offers bundles where one can stand, a bundle's fields after its name or alias and a dot, and otherwise everything. */
import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { completionPlace, KEYWORDS, OFFERED_WORDS, quoted, sourcesInScope } from '@syndrdb/syndrql/text';
import { type Catalog, fieldsOf, type View } from '../api/catalog.ts';
import { WORD } from './languages.ts';
import { statementAt } from './statement-at.ts';

type Source = Pick<View, 'Name' | 'Columns'>;

const BUILT_IN_FIELDS = [
  { Name: 'DocumentID', Type: 'STRING' },
  { Name: 'CreatedAt', Type: 'DATETIME' },
  { Name: 'UpdatedAt', Type: 'DATETIME' },
];

function isPlain(name: string): boolean {
  return WORD.exec(name)?.[0] === name && !KEYWORDS.has(name.toUpperCase());
}

export function completeSyndrql(context: CompletionContext, catalog?: Catalog): CompletionResult | null {
  const { state, pos, explicit } = context;
  if (['string', 'comment'].includes(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const place = completionPlace(state.sliceDoc(0, pos));
  const { start, isQuoted, qualifier, introducer } = place;
  const from = pos - start.length;
  if (from === pos && !explicit && !qualifier) return null;

  const bundles = catalog?.bundles.map((bundle) => ({
    Name: bundle.Name,
    Columns: [...fieldsOf(bundle), ...BUILT_IN_FIELDS],
  }));
  const sources: Source[] = [...(bundles ?? []), ...(catalog?.views ?? [])];
  const statement = statementAt(state.doc.toString(), pos)?.text ?? '';
  const inScope = sourcesInScope(place, statement, new Map(sources.map((source) => [source.Name, source])));
  // Statements that change the schema take only quoted names.
  const needsQuotes = introducer === 'BUNDLE' || introducer === 'VIEW';
  const sourceOptions = sources.map(
    ({ Name }): Completion => ({
      label: Name,
      detail: 'bundle',
      boost: 1,
      apply: isQuoted || (isPlain(Name) && !needsQuotes) ? Name : quoted(Name, '"'),
    }),
  );
  const fieldOptions = (source: Source): Completion[] =>
    source.Columns.map(({ Name, Type }) => ({
      label: Name,
      detail: `${Type} of ${source.Name}`,
      boost: 2,
      apply: isQuoted || isPlain(Name) ? Name : quoted(Name, '`'),
    }));

  if (qualifier) return { from, options: inScope.flatMap(fieldOptions) };
  const fields = introducer ? [] : inScope.flatMap(fieldOptions);
  const keywords = isQuoted ? [] : introducer ? ['BUNDLE', 'DOCUMENTS'] : OFFERED_WORDS;
  return { from, options: [...fields, ...sourceOptions, ...keywords.map((label) => ({ label }))] };
}
