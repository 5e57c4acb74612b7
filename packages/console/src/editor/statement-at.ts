import { splitScript } from '@syndrdb/syndrql/text';

export interface Excerpt {
  readonly text: string;
  readonly offset: number;
}

/** The last statement that starts at or before the position, or else the first. */
export function statementAt(script: string, position: number): Excerpt | undefined {
  const { statements } = splitScript(script);
  return statements.findLast(({ offset }) => offset <= position) ?? statements[0];
}
