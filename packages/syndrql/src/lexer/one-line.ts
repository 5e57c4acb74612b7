import { graphqlPieces, isAtGraphql, type Piece } from './graphql-request.ts';
import { Lexer } from './lexer.ts';

/** A block string has no escape for a line break, so it becomes an ordinary string of the same value. */
function withoutBlockString(piece: Piece): Piece {
  if (!piece.text.startsWith('"""')) return piece;
  const [first, ...rest] = piece.text
    .slice(3, -3)
    .replaceAll('\\"""', '"""')
    .split(/\r\n?|\n/);
  const indent = Math.min(...rest.map((line) => line.search(/[^ \t]/)).filter((at) => at >= 0));
  const value = [first, ...rest.map((line) => line.slice(indent))].join('\n');
  return { ...piece, text: JSON.stringify(value.replace(/^(?:[ \t]*(?:\n|$))+|(?:\n[ \t]*)+$/g, '')) };
}

/** The same command without comments or line breaks, for an editor that holds one line. */
export function oneLine(text: string): string {
  const lexer = new Lexer(text);
  let line = '';
  let previousEnd = 0;
  for (lexer.scan(0); lexer.kind !== 'end'; lexer.scan(previousEnd)) {
    const pieces = isAtGraphql(lexer, text)
      ? graphqlPieces(text, lexer.start).map(withoutBlockString)
      : [{ text: text.slice(lexer.start, lexer.end), start: lexer.start, end: lexer.end }];
    for (const piece of pieces) {
      const token = piece.text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
      line += line !== '' && piece.start > previousEnd ? ` ${token}` : token;
      previousEnd = piece.end;
    }
  }
  return line;
}
