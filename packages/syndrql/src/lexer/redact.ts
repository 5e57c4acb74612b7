/** Commands as they may be shown to others. It goes by tokens, so it also works on text that would not parse. */
import { Lexer } from './lexer.ts';

const SHOWN_CHARACTERS_MAX = 2000;
const ACCOUNT_VERBS: readonly string[] = ['CREATE', 'UPDATE', 'ALTER'];
const NAME_PREFIX: readonly string[] = ['IF', 'NOT', 'EXISTS'];
const CONNECTION_STRING = /syndrdbs?:\/\//i;

/**
 * Where a password may begin, if anywhere. Everything from there on is suspect, since a misplaced quote would leave
 * part of the password outside its string.
 */
export function passwordStart(text: string): number | undefined {
  const lexer = new Lexer(text);
  const address = CONNECTION_STRING.exec(text);
  const addressEnd = address ? address.index + address[0].length : undefined;
  let previousKey = '';
  for (lexer.scan(0); lexer.kind !== 'end' && lexer.end < (addressEnd ?? Infinity); lexer.scan(lexer.end)) {
    const { key, end } = lexer;
    if (key === 'PASSWORD' && /^\s*(?:==?\s*)?["'`]/.test(text.slice(end))) return end;
    if (key === 'USER' && ACCOUNT_VERBS.includes(previousKey)) {
      do lexer.scan(lexer.end);
      while (NAME_PREFIX.includes(lexer.key));
      if (lexer.key !== 'SET') return lexer.end;
    }
    previousKey = key;
  }
  return addressEnd;
}

/** The start of a command, cut short where a password may begin. */
export function redact(text: string): string {
  const shown = text.slice(0, SHOWN_CHARACTERS_MAX);
  const start = passwordStart(shown);
  if (start !== undefined) return `${shown.slice(0, start)} [redacted]`.trim();
  return (shown.length < text.length ? `${shown.replace(/\p{Surrogate}$/u, '')}…` : shown).trim();
}
