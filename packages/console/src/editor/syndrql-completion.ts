/** Offers bundles where one can stand, a bundle's fields after its name or alias and a dot, and otherwise everything. */
import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { FUNCTION_WORDS, KEYWORDS, quoted } from '@syndrdb/syndrql/text';
import { type Catalog, fieldsOf, type View } from '../api/catalog.ts';
import { WORD } from './languages.ts';
import { statementAt } from './statement-at.ts';

type Source = Pick<View, 'Name' | 'Columns'>;

const NAME = /"([^"]*)"|`([^`]*)`|([\p{L}\p{N}_]+)/gu;
const PARTIAL_WORD = /[\p{L}\p{N}_]*$/u;
const BEFORE_BUNDLE = /\b(FROM|JOIN|INTO|UPDATE|BUNDLE|VIEW)\s+$/i;
const QUALIFIER = /([\p{L}\p{N}_]+)["`]?\.$/u;
const WORDS = [...new Set([...KEYWORDS, ...FUNCTION_WORDS])];
const BUILT_IN_FIELDS = [
  { Name: 'DocumentID', Type: 'STRING' },
  { Name: 'CreatedAt', Type: 'DATETIME' },
  { Name: 'UpdatedAt', Type: 'DATETIME' },
];

function isPlain(name: string): boolean {
  return WORD.exec(name)?.[0] === name && !KEYWORDS.has(name.toUpperCase());
}

/** By each name that the statement may call them: their own, and the word that follows. */
function sourcesIn(statement: string, sources: readonly Source[]): Map<string, Source> {
  const names = [...statement.matchAll(NAME)]
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((name) => name.toUpperCase() !== 'AS');
  const found = new Map<string, Source>();
  for (const [index, name] of names.entries()) {
    const source = sources.find(({ Name }) => Name === name);
    if (source) found.set(names[index + 1] ?? name, source).set(name, source);
  }
  return found;
}

export function completeSyndrql(context: CompletionContext, catalog?: Catalog): CompletionResult | null {
  const { state, pos, explicit } = context;
  if (['string', 'comment'].includes(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const from = context.matchBefore(PARTIAL_WORD)?.from ?? pos;
  const isQuoted = /["`]/.test(state.sliceDoc(Math.max(0, from - 1), from));
  const before = state.sliceDoc(Math.max(0, from - 200), isQuoted ? from - 1 : from);
  const qualifier = QUALIFIER.exec(before)?.[1];
  if (from === pos && !explicit && !qualifier) return null;

  const bundles = catalog?.bundles.map((bundle) => ({
    Name: bundle.Name,
    Columns: [...fieldsOf(bundle), ...BUILT_IN_FIELDS],
  }));
  const sources: Source[] = [...(bundles ?? []), ...(catalog?.views ?? [])];
  const named = sourcesIn(statementAt(state.doc.toString(), pos)?.text ?? '', sources);
  const introducer = BEFORE_BUNDLE.exec(before)?.[1].toUpperCase();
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
  const fieldOptions = (source?: Source): Completion[] =>
    (source?.Columns ?? []).map(({ Name, Type }) => ({
      label: Name,
      detail: `${Type} of ${source?.Name}`,
      boost: 2,
      apply: isQuoted || isPlain(Name) ? Name : quoted(Name, '`'),
    }));

  if (qualifier) return { from, options: fieldOptions(named.get(qualifier)) };
  const fields = introducer ? [] : [...new Set(named.size > 0 ? named.values() : sources)].flatMap(fieldOptions);
  const keywords = isQuoted ? [] : introducer ? ['BUNDLE', 'DOCUMENTS'] : WORDS;
  return { from, options: [...fields, ...sourceOptions, ...keywords.map((label) => ({ label }))] };
}
