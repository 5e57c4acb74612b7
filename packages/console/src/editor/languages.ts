/** Highlighting. A token's kind is all that it needs, so each language is a list of patterns and not a grammar. */
import { StreamLanguage } from '@codemirror/language';
import { FUNCTION_WORDS, KEYWORDS } from '@syndrdb/syndrql/text';

interface Syntax {
  readonly lineComment?: string;
  /** Tokens that can span lines: what opens one, its kind, and a pattern for the rest of it. */
  readonly spans: readonly (readonly [opening: string, kind: string, rest: RegExp])[];
  readonly tokens: readonly (readonly [pattern: RegExp, kind: string])[];
  readonly isKeyword: (word: string, isCalled: boolean) => boolean;
}

const NUMBER = /^\d+(?:\.\d+)?(?:e[+-]?\d+)?/i;
const LITERAL = /^(?:true|false|null)\b/i;
const STRING = /^"(?:[^"\\]|\\.)*"?/;
const CALL = /^\s*\(/;
const GRAPHQL_KEYWORDS = new Set(['query', 'mutation', 'fragment', 'on']);

export const WORD = /^[\p{L}_][\p{L}\p{N}_]*/u;

function define({ lineComment, spans, tokens, isKeyword }: Syntax): StreamLanguage<{ span: number }> {
  return StreamLanguage.define({
    languageData: { commentTokens: { line: lineComment } },
    startState: () => ({ span: -1 }),
    token(stream, state) {
      if (state.span < 0) state.span = spans.findIndex(([opening]) => stream.match(opening));
      if (state.span >= 0) {
        const [, kind, rest] = spans[state.span];
        if (stream.match(rest)) state.span = -1;
        else stream.skipToEnd();
        return kind;
      }
      if (lineComment && stream.match(lineComment)) {
        stream.skipToEnd();
        return 'comment';
      }
      const token = tokens.find(([pattern]) => stream.match(pattern));
      if (token) return token[1];
      if (stream.match(WORD)) return isKeyword(stream.current(), Boolean(stream.match(CALL, false))) ? 'keyword' : null;
      stream.next();
      return null;
    },
  });
}

export const SYNDRQL = define({
  lineComment: '--',
  spans: [
    ['/*', 'comment', /^.*?\*\//],
    ["'", 'string', /^(?:[^'\\]|\\.)*'/],
    ['"', 'propertyName', /^(?:[^"\\]|\\.)*"/],
    ['`', 'propertyName', /^[^`]*`/],
  ],
  tokens: [
    [NUMBER, 'number'],
    [LITERAL, 'atom'],
    [/^(?:\$\d+|\?)/, 'atom'],
  ],
  isKeyword: (word, isCalled) =>
    KEYWORDS.has(word.toUpperCase()) || (isCalled && FUNCTION_WORDS.has(word.toUpperCase())),
});

export const GRAPHQL = define({
  lineComment: '#',
  spans: [['"""', 'string', /^.*?"""/]],
  tokens: [
    [STRING, 'string'],
    [NUMBER, 'number'],
    [LITERAL, 'atom'],
    [/^[$@]\w+/, 'atom'],
    [/^\w+(?=\s*:)/, 'propertyName'],
  ],
  isKeyword: (word) => GRAPHQL_KEYWORDS.has(word),
});

export const JSON_TEXT = define({
  spans: [],
  tokens: [
    [/^"(?:[^"\\]|\\.)*"(?=:)/, 'propertyName'],
    [STRING, 'string'],
    [NUMBER, 'number'],
    [LITERAL, 'atom'],
  ],
  isKeyword: () => false,
});
