/** What an editor needs to know to complete a statement. It goes by patterns, since unfinished text does not parse. */
import { FUNCTION_WORDS, KEYWORDS } from './syntax/vocabulary.ts';

export interface CompletionPlace {
  /** The part of a word that is typed so far. */
  readonly start: string;
  /** Whether a quote opens that word. */
  readonly isQuoted: boolean;
  /** The name before a dot. */
  readonly qualifier?: string;
  /** The keyword before the word, in capitals, if it calls for a bundle or a view. */
  readonly introducer?: string;
}

/** Keeps the patterns, which are anchored only at their end, quick on long text. */
const LOOK_BACK_LENGTH = 200;
const NAME = /"([^"]*)"|`([^`]*)`|([\p{L}\p{N}_]+)/gu;
const PARTIAL_WORD = /(["`]?)([\p{L}\p{N}_]*)$/u;
const INTRODUCER = /\b(FROM|JOIN|INTO|UPDATE|BUNDLE|VIEW)\s+$/i;
const QUALIFIER = /([\p{L}\p{N}_]+)["`]?\.$/u;

export const OFFERED_WORDS: readonly string[] = [...new Set([...KEYWORDS, ...FUNCTION_WORDS])];

/** `before` is the text up to the cursor. */
export function completionPlace(before: string): CompletionPlace {
  const text = before.slice(-LOOK_BACK_LENGTH);
  const [typed = '', quote = '', start = ''] = PARTIAL_WORD.exec(text) ?? [];
  const context = text.slice(0, text.length - typed.length);
  return {
    start,
    isQuoted: quote !== '',
    qualifier: QUALIFIER.exec(context)?.[1],
    introducer: INTRODUCER.exec(context)?.[1].toUpperCase(),
  };
}

/** Of `sources`, by name, those whose fields can stand there: the qualifier's, or those that the statement names, or all. */
export function sourcesInScope<Source>(
  { qualifier }: CompletionPlace,
  statement: string,
  sources: ReadonlyMap<string, Source>,
): Source[] {
  const names = [...statement.matchAll(NAME)]
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((name) => name.toUpperCase() !== 'AS');
  // A qualifier that is no source's name may be the alias that follows one.
  const isMeant = (name: string, at: number): boolean =>
    !qualifier || qualifier === (sources.has(qualifier) ? name : names[at + 1]);
  const named = new Set(names.filter((name, at) => sources.has(name) && isMeant(name, at)));
  const isOpen = !qualifier && named.size === 0;
  return [...sources].filter(([name]) => isOpen || named.has(name)).map(([, source]) => source);
}
