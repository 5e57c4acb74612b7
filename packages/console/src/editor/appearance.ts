/** The editor takes its colours from the page's variables, and so follows the theme. */
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

export const APPEARANCE: Extension = [
  EditorView.theme({
    '&': { height: '100%' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { font: 'var(--code)' },
    '.cm-content': { caretColor: 'var(--text)', padding: '8px 0' },
    '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none', padding: '0 4px' },
    '.cm-placeholder': { color: 'var(--muted)' },
    '.cm-tooltip': { background: 'var(--surface)', border: '1px solid var(--line)', borderRadius: '6px' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul': { font: 'var(--code)' },
    '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--tint)', color: 'var(--text)' },
    '.cm-completionDetail': { color: 'var(--muted)', fontStyle: 'normal', marginLeft: '1.5em' },
    '.error-place': {
      textDecoration: 'underline wavy var(--bad)',
      textDecorationSkipInk: 'none',
      background: 'var(--bad-tint)',
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: 'var(--keyword)' },
      { tag: tags.string, color: 'var(--good)' },
      { tag: tags.propertyName, color: 'var(--name)' },
      { tag: [tags.number, tags.atom], color: 'var(--accent)' },
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
    ]),
  ),
];
