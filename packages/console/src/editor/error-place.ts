/** Underlines the token that an error points at, until the text changes. */
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import type { Place } from '../api/api.ts';

const TOKEN = /^(?:[\p{L}\p{N}_$]+|"[^"\n]*"|'[^'\n]*'|`[^`\n]*`|\S)/u;
const UNDERLINE = Decoration.mark({ class: 'error-place' });
const setUnderline = StateEffect.define<DecorationSet>();

export const ERROR_PLACE = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setUnderline))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

/** The server counts a column in code points. */
export function offsetOf(text: string, { line, column }: Place): number {
  const lines = text.split('\n');
  const lineStart = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  return lineStart + [...(lines[line - 1] ?? '')].slice(0, column - 1).join('').length;
}

export function underline(view: EditorView, offset: number): void {
  const text = view.state.doc.toString();
  // An error at the end of the text has no token of its own, so it takes the last character.
  const from = Math.max(0, Math.min(offset, text.trimEnd().length - 1));
  const to = Math.min(text.length, from + (TOKEN.exec(text.slice(from))?.[0].length ?? 1));
  if (from < to)
    view.dispatch({
      effects: [setUnderline.of(Decoration.set(UNDERLINE.range(from, to))), EditorView.scrollIntoView(from)],
    });
}

export function clearUnderline(view: EditorView): void {
  view.dispatch({ effects: setUnderline.of(Decoration.none) });
}
