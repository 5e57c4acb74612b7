/** Quoted text, in both directions. Strings take escapes and a doubled quote; a backticked name only the latter. */

const CHARACTERS_BY_ESCAPE: Readonly<Record<string, string>> = {
  '\\n': '\n',
  '\\t': '\t',
  '\\r': '\r',
  '\\\\': '\\',
  '\\"': '"',
  "\\'": "'",
};

/** By code, up to the last control character. */
const ESCAPES: readonly string[] = Array.from({ length: 0xa0 }, (_, code) => {
  const named = Object.keys(CHARACTERS_BY_ESCAPE).find(
    (sequence) => CHARACTERS_BY_ESCAPE[sequence].charCodeAt(0) === code,
  );
  return named ?? `\\u${code.toString(16).padStart(4, '0')}`;
});

const SINGLE_QUOTED_ESCAPE = /\\(?:u[0-9a-fA-F]{4}|[ntr\\"'])|''/g;
const DOUBLE_QUOTED_ESCAPE = /\\(?:u[0-9a-fA-F]{4}|[ntr\\"'])|""/g;
const NEEDS_ESCAPE = /[\\\p{Control}]/gu;

export function hasLoneSurrogate(text: string): boolean {
  return !(text as string & { isWellFormed(): boolean }).isWellFormed();
}

/** An unknown backslash pair stays as it is, so that `\%` and `\_` reach LIKE. */
export function unescapeQuoted(content: string, quote: string): string {
  if (quote === '`') return content.replaceAll('``', '`');
  return content.replace(quote === "'" ? SINGLE_QUOTED_ESCAPE : DOUBLE_QUOTED_ESCAPE, (sequence) => {
    if (sequence[0] === quote) return quote;
    return CHARACTERS_BY_ESCAPE[sequence] ?? String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  });
}

export function quoted(text: string, quote: "'" | '"' | '`'): string {
  const content = quote === '`' ? text : text.replace(NEEDS_ESCAPE, escapeCharacter);
  return quote + content.replaceAll(quote, quote + quote) + quote;
}

function escapeCharacter(character: string): string {
  return ESCAPES[character.charCodeAt(0)];
}
