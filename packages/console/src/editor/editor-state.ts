import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  closeBrackets,
  closeBracketsKeymap,
  completionKeymap,
  insertBracket,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { APPEARANCE } from './appearance.ts';
import { ERROR_PLACE } from './error-place.ts';
import { GRAPHQL, SYNDRQL } from './languages.ts';

export const LANGUAGES = ['SyndrQL', 'GraphQL'] as const;
export type Language = (typeof LANGUAGES)[number];

export interface EditorHandlers {
  readonly complete: CompletionSource;
  readonly run: () => void;
  readonly analyze: () => void;
  readonly edited: (text: string) => void;
}

/** Left to type over highlighted text, Chromium copies its colour into an inline style, which the page's policy forbids. */
function typeOverSelection(event: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (event.inputType !== 'insertText' || !event.data || state.selection.main.empty) return false;
  const typing = { userEvent: 'input.type', scrollIntoView: true };
  view.dispatch(insertBracket(state, event.data) ?? state.update(state.replaceSelection(event.data), typing));
  return true;
}

/** `handlers` is read at each event, so that one state outlives many renders. */
export function editorState(language: Language, doc: string, handlers: () => EditorHandlers): EditorState {
  const command = (name: 'run' | 'analyze') => (): boolean => {
    handlers()[name]();
    return true;
  };
  return EditorState.create({
    doc,
    extensions: [
      language === 'SyndrQL'
        ? [SYNDRQL, placeholder('SELECT * FROM books')]
        : [GRAPHQL, placeholder('{ books { title } }')],
      APPEARANCE,
      ERROR_PLACE,
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [(context) => handlers().complete(context)], icons: false, defaultKeymap: false }),
      keymap.of([
        { key: 'Mod-Enter', run: command('run'), shift: command('analyze') },
        // With no completion open, Tab leaves the editor.
        { key: 'Tab', run: acceptCompletion },
        // Enter stays a new line, or one typed after an alias would turn it into a field's name.
        ...completionKeymap.filter(({ key }) => key !== 'Enter'),
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      EditorView.contentAttributes.of({ 'aria-label': 'Query' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && handlers().edited(state.doc.toString())),
    ],
  });
}
