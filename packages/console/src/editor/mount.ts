import type { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/**
 * An editor in the element that `host` is given to. It lives in a shadow root, where CodeMirror adopts its style sheet;
 * in the document it would add a style element, which the Content-Security-Policy forbids.
 */
export function useEditorView(state: EditorState): { host: RefObject<HTMLDivElement | null>; view?: EditorView } {
  const host = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<EditorView | undefined>(undefined);
  useLayoutEffect(() => {
    const root = host.current?.attachShadow({ mode: 'open' });
    const created = new EditorView({ parent: root, root });
    setView(created);
    return () => created.destroy();
  }, []);
  useLayoutEffect(() => view?.setState(state), [view, state]);
  return { host, view };
}
