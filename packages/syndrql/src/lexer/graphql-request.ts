/** A GraphQL request among SyndrQL statements. Its comments and strings follow other rules than the lexer's. */
import type { Lexer } from './lexer.ts';

/** A block string, a string, a comment, a semicolon, or a run of anything else. A string may lack its end. */
const PIECE = /\s*("""(?:\\"""|[\s\S])*?(?:"""|$)|"(?:\\.|[^"\r\n])*"?|#.*|;|[^\s"#;]+)/y;

export interface Piece {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export function isAtGraphql(lexer: Lexer, text: string): boolean {
  return lexer.key === 'GRAPHQL' && text.startsWith('::', lexer.end);
}

/** Without its comments, and with its semicolon if it has one. */
export function graphqlPieces(text: string, start: number): Piece[] {
  const pieces: Piece[] = [];
  PIECE.lastIndex = start;
  for (let match = PIECE.exec(text); match; match = match[1] === ';' ? null : PIECE.exec(text)) {
    const end = PIECE.lastIndex;
    if (!match[1].startsWith('#')) pieces.push({ text: match[1], start: end - match[1].length, end });
  }
  return pieces;
}
