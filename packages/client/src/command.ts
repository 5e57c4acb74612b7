/**
 * Turns text and values into one command on the wire. Replies are matched to commands by order alone, so nothing may be
 * sent that the server could read as no command, or as two.
 */
import { ENQ, ENQ_BYTE, EOT, EOT_BYTE, GRAPHQL_PREFIX, QuoteTracker } from '@syndrdb/protocol';
import { SyndrError } from './error.ts';
import { encodeParameter, type Parameter, type Parameters } from './parameters.ts';

export interface WireCommand {
  /** With its parameters and terminator. */
  readonly bytes: string;
  /** Whether it may leave a transaction, a cursor or a setting behind in the session. */
  readonly altersSession: boolean;
}

const COLON = 0x3a;
const SESSION_STATEMENT = /(?:^|[;/\r\n])[^\S\r\n]*(?:BEGIN|START|USE|DECLARE|SET\s+SESSION)\b/i;
const STARTS_WITH_WORD = /^\s*\w/;
const LONE_SURROGATE = /\p{Surrogate}/u;
/** Not the colon of `x::INT`, `F:NOW()` or `{"key":true}`. */
const NAMED_PLACEHOLDER = /(?<![\p{L}\p{N}_:]|["'`]\s{0,8}):([\p{L}_][\p{L}\p{N}_]*)/uy;

const templateTexts = new WeakMap<TemplateStringsArray, string>();

export function commandOfText(text: string, parameters: Parameters = []): WireCommand {
  if (Array.isArray(parameters)) return commandOf(text, encodePositional(parameters));
  const named = parameters as Readonly<Record<string, Parameter>>;
  const names: string[] = [];
  const numbered = numberPlaceholders(text, names);
  const encoded = names.map((name) => {
    if (!Object.hasOwn(named, name)) throw new SyndrError('ERR_INVALID_PARAMETER', `parameter :${name} has no value`);
    return ENQ + encodeParameter(named[name], name);
  });
  return commandOf(numbered, encoded.join(''));
}

export function commandOfTemplate(strings: TemplateStringsArray, values: readonly unknown[]): WireCommand {
  const text = templateTexts.get(strings) ?? joinTemplate(strings);
  return commandOf(text, encodePositional(values));
}

/** JSON has no control characters, so there is nothing to escape. */
export function commandOfGraphql(query: string, variables: object = {}, operationName?: string): WireCommand {
  return {
    bytes: GRAPHQL_PREFIX + encodeParameter({ query, operationName, variables }, 'variables') + EOT,
    altersSession: false,
  };
}

function encodePositional(values: readonly unknown[]): string {
  let encoded = '';
  for (let index = 0; index < values.length; index++) encoded += ENQ + encodeParameter(values[index], index + 1);
  return encoded;
}

function commandOf(text: string, encodedParameters: string): WireCommand {
  if (!STARTS_WITH_WORD.test(text) && isBlank(text)) throw new SyndrError('ERR_SYNTAX', 'the command is empty');
  if (LONE_SURROGATE.test(text)) throw new SyndrError('ERR_SYNTAX', 'the command is not valid Unicode');
  const bytes = escapeFraming(text, encodedParameters !== '') + encodedParameters + EOT;
  return { bytes, altersSession: SESSION_STATEMENT.test(text) };
}

/** An EOT in a string becomes `\u0004`, which unlike a doubled EOT means the same however the bytes are split. */
function escapeFraming(text: string, hasParameters: boolean): string {
  const quotes = new QuoteTracker();
  let escaped = '';
  let copiedTo = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === EOT_BYTE || code === ENQ_BYTE) {
      escaped += text.slice(copiedTo, index) + standIn(code, quotes);
      copiedTo = index + 1;
    }
    quotes.advance(code);
  }
  // The parameters would be read as part of the quoted text, and a quote in one of them would end it.
  if (hasParameters && quotes.isQuoted) throw new SyndrError('ERR_SYNTAX', 'syntax error: unterminated string or name');
  return copiedTo === 0 ? text : escaped + text.slice(copiedTo);
}

function standIn(code: number, quotes: QuoteTracker): string {
  if (quotes.region === 'string') return `${quotes.isEscaping ? '\\' : ''}\\u000${code}`;
  if (quotes.region === 'lineComment' || quotes.region === 'blockComment') return ' ';
  throw new SyndrError('ERR_SYNTAX', `syntax error: the character U+000${code} is allowed only inside a string`);
}

/** Whether it holds only white space, comments and semicolons, to which the server sends no reply. */
function isBlank(text: string): boolean {
  const quotes = new QuoteTracker();
  for (let index = 0; index < text.length; index++) {
    const isInCode = quotes.region === 'code';
    if (isInCode && (text.startsWith('--', index) || text.startsWith('/*', index)))
      quotes.advance(text.charCodeAt(index++));
    else if (isInCode && !/[\s;]/.test(text[index])) return false;
    quotes.advance(text.charCodeAt(index));
  }
  return quotes.region !== 'blockComment';
}

/** Rewrites each `:name` as `$n`, padded so that the columns in errors stay right, and adds the names to `names`. */
function numberPlaceholders(text: string, names: string[]): string {
  const quotes = new QuoteTracker();
  const positions = new Map<string, number>();
  let numbered = '';
  let copiedTo = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    NAMED_PLACEHOLDER.lastIndex = index;
    const match = code === COLON && quotes.region === 'code' ? NAMED_PLACEHOLDER.exec(text) : null;
    if (match) {
      const [placeholder, name] = match;
      if (!positions.has(name)) positions.set(name, names.push(name));
      numbered += text.slice(copiedTo, index) + `$${positions.get(name)}`.padEnd(placeholder.length);
      copiedTo = index + placeholder.length;
    }
    quotes.advance(code);
  }
  return numbered + text.slice(copiedTo);
}

function joinTemplate(strings: TemplateStringsArray): string {
  const quotes = new QuoteTracker();
  let text = '';
  for (const [position, cooked] of strings.entries()) {
    if (position > 0 && quotes.region !== 'code') {
      throw new SyndrError('ERR_INVALID_PARAMETER', `value ${position} of the template is inside quotes or a comment`);
    }
    // A piece with an escape that JavaScript does not know has no cooked form.
    const literal = cooked ?? strings.raw[position];
    const piece = position === 0 ? literal : `$${position}${/^\w/.test(literal) ? ' ' : ''}${literal}`;
    for (let index = 0; index < piece.length; index++) quotes.advance(piece.charCodeAt(index));
    text += piece;
  }
  templateTexts.set(strings, text);
  return text;
}
