/** The editor of the query view: a draft for each language, and completion from the database's schema. */
import type { EditorView } from '@codemirror/view';
import type { RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Api } from '../api/api.ts';
import type { Catalog } from '../api/catalog.ts';
import { type EditorHandlers, editorState, type Language } from '../editor/editor-state.ts';
import { completeGraphql, readGraphqlSchema } from '../editor/graphql-completion.ts';
import { useEditorView } from '../editor/mount.ts';
import { completeSyndrql } from '../editor/syndrql-completion.ts';
import { useLoad } from '../widgets/load.tsx';
import { readDraft, saveDraft } from './history.ts';

interface QueryEditorOptions extends Pick<EditorHandlers, 'run' | 'analyze'> {
  readonly api: Api;
  readonly user: string;
  readonly catalog?: Catalog;
}

interface QueryEditor {
  readonly host: RefObject<HTMLDivElement | null>;
  readonly view?: EditorView;
  readonly language: Language;
  /** With no text, the language's draft comes back. */
  readonly open: (language: Language, text?: string) => void;
}

export function useQueryEditor({ api, user, catalog, run, analyze }: QueryEditorOptions): QueryEditor {
  const [{ language, text }, setOpened] = useState<{ language: Language; text?: { insert: string } }>({
    language: 'SyndrQL',
  });
  const drafts = useRef<Partial<Record<Language, string>>>({});
  // Introspection costs one of the user's GraphQL tokens, so it is repeated only when the schema has changed.
  const shape = JSON.stringify(
    catalog?.bundles.map((bundle) => [bundle.Name, bundle.DocumentStructure, bundle.Relationships]),
  );
  const graphqlSchema = useLoad(
    async (signal) => (language === 'GraphQL' ? readGraphqlSchema(api, signal) : undefined),
    [api, language, shape],
  );

  const latest: EditorHandlers = {
    run,
    analyze,
    complete: (context) =>
      language === 'GraphQL' ? completeGraphql(context, graphqlSchema.value) : completeSyndrql(context, catalog),
    edited: (draft) => {
      drafts.current[language] = draft;
      saveDraft(user, language, draft);
    },
  };
  const handlers = useRef(latest);
  handlers.current = latest;
  const state = useMemo(
    () => editorState(language, drafts.current[language] ?? readDraft(user, language), () => handlers.current),
    [language],
  );
  const { host, view } = useEditorView(state);
  useLayoutEffect(() => {
    // As an edit, so that undo brings back what it replaced.
    if (text) view?.dispatch({ changes: { from: 0, to: view.state.doc.length, ...text } });
    view?.focus();
  }, [view, language, text]);
  return {
    host,
    view,
    language,
    open: (next, insert) => setOpened({ language: next, text: insert ? { insert } : undefined }),
  };
}
