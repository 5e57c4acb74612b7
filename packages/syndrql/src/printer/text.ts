/** The small pieces that printed text is put together from. */
import { quoted } from '../lexer/quoting.ts';
import type { Name } from '../syntax/expression.ts';
import { EXPRESSION_WORDS } from '../syntax/vocabulary.ts';

const PLAIN_WORD = /^[A-Za-z_]\w*$/;

/** Joins the parts that are there with spaces, so that an optional clause is `condition && text`. */
export function phrase(...parts: (string | false | undefined)[]): string {
  return parts.filter((part) => part).join(' ');
}

export function commaList<Item>(items: readonly Item[], print: (item: Item) => string): string {
  return items.map((item) => print(item)).join(', ');
}

/** Nothing for an empty list. */
export function listClause<Item>(keyword: string, items: readonly Item[], print: (item: Item) => string): string {
  return items.length === 0 ? '' : `${keyword} ${commaList(items, print)}`;
}

function isPlainWord(text: string): boolean {
  return PLAIN_WORD.test(text) && !EXPRESSION_WORDS.has(text.toUpperCase());
}

/** A name in a place where double quotes could make a string of it. */
export function printIdentifier(text: string): string {
  return isPlainWord(text) ? text : quoted(text, '`');
}

/** A name in a place that takes nothing else. */
export function printName({ text }: Name): string {
  return quoted(text, '"');
}

export function printNames(names: readonly Name[]): string {
  return `(${commaList(names, printName)})`;
}
