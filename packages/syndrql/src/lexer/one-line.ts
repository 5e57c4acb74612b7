import { Lexer } from './lexer.ts';

/** The same command without comments or line breaks, for an editor that holds one line. */
export function oneLine(text: string): string {
  const lexer = new Lexer(text);
  let line = '';
  let previousEnd = 0;
  for (lexer.scan(0); lexer.kind !== 'end'; lexer.scan(lexer.end)) {
    const token = text.slice(lexer.start, lexer.end).replaceAll('\n', '\\n').replaceAll('\r', '\\r');
    line += line !== '' && lexer.start > previousEnd ? ` ${token}` : token;
    previousEnd = lexer.end;
  }
  return line;
}
