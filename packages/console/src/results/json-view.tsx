/** JSON in a read-only editor, which draws only the lines in sight. */
import { EditorState } from '@codemirror/state';
import { EditorView, lineNumbers } from '@codemirror/view';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { APPEARANCE } from '../editor/appearance.ts';
import { JSON_TEXT } from '../editor/languages.ts';
import { useEditorView } from '../editor/mount.ts';

const INDENTED_ROWS_MAX = 1000;

/** A long list gets one line for each row. */
export function jsonOf(value: unknown): string {
  if (!Array.isArray(value) || value.length <= INDENTED_ROWS_MAX) return JSON.stringify(value, null, 2);
  return `[\n  ${value.map((row) => JSON.stringify(row)).join(',\n  ')}\n]`;
}

export function JsonView({ value }: { value: unknown }): VNode {
  const state = useMemo(() => {
    const label = EditorView.contentAttributes.of({ 'aria-label': 'JSON' });
    return EditorState.create({
      doc: jsonOf(value),
      extensions: [JSON_TEXT, APPEARANCE, lineNumbers(), EditorState.readOnly.of(true), label],
    });
  }, [value]);
  return <div class="json card" ref={useEditorView(state).host} />;
}
