/** One bundle or view: its structure, or its documents. */
import { quoted } from '@syndrdb/syndrql/text';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Api } from '../api/api.ts';
import { type Bundle, type Catalog, fieldsOf, relationshipsOf, type View } from '../api/catalog.ts';
import { textOf } from '../api/exact-json.ts';
import { Choice } from '../widgets/choice.tsx';
import { formatCount } from '../widgets/format.ts';
import { List } from '../widgets/list.tsx';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { Documents } from './documents.tsx';

interface Trigger {
  readonly Name: string;
  readonly Timing: string;
  readonly Events: readonly string[];
  readonly Enabled: boolean;
  readonly Definition: string;
}

function Page({
  name,
  note,
  documents,
  children,
}: {
  name: string;
  note: string;
  documents: VNode;
  children: ComponentChildren;
}): VNode {
  const [part, setPart] = useState('Structure');
  return (
    <>
      <div class="bar">
        <h1>{name}</h1>
        <span class="muted grow">{note}</span>
        <Choice label="Part" options={['Structure', 'Documents']} value={part} onChange={setPart} />
      </div>
      {part === 'Structure' ? children : documents}
    </>
  );
}

export function BundlePage({ api, bundle, catalog }: { api: Api; bundle: Bundle; catalog: Catalog }): VNode {
  const { Name } = bundle;
  const triggers = useLoad(
    (signal) => api.result<Trigger[]>(`SHOW TRIGGERS ON BUNDLE ${quoted(Name, '"')}`, signal),
    [api, Name],
  );
  const relationships = relationshipsOf(catalog).filter((link) =>
    [link.SourceBundle, link.DestinationBundle].includes(Name),
  );
  return (
    <Page
      name={Name}
      note={formatCount(bundle.TotalDocuments, 'document')}
      documents={<Documents api={api} name={Name} hasIds />}
    >
      <h2>Fields</h2>
      <List
        label="Fields"
        items={fieldsOf(bundle)}
        keyOf={(field) => field.Name}
        columns={{
          Name: (field) => <code>{field.Name}</code>,
          Type: (field) => field.Type,
          Required: (field) => field.IsRequired && 'required',
          Unique: (field) => field.IsUnique && 'unique',
          Default: (field) => field.DefaultValue !== null && <code>{textOf(field.DefaultValue)}</code>,
        }}
      />
      <h2>Indexes</h2>
      <List
        label="Indexes"
        items={Object.values(bundle.Indexes)}
        keyOf={(index) => index.IndexName}
        columns={{
          Name: (index) => <code>{index.IndexName}</code>,
          Type: (index) => `${index.IndexType}${index.IsUnique ? ', unique' : ''}`,
          On: (index) => <code>{index.Fields.join(', ')}</code>,
          Includes: (index) => <code>{index.Include.join(', ')}</code>,
          Where: (index) => <code>{index.Where}</code>,
        }}
      />
      <h2>Relationships</h2>
      <List
        label="Relationships"
        items={relationships}
        keyOf={(link) => `${link.SourceBundle}.${link.RelationshipName}`}
        columns={{
          Name: (link) => <code>{link.RelationshipName}</code>,
          Type: (link) => link.RelationshipType,
          From: (link) => <code>{`${link.SourceBundle}.${link.SourceField}`}</code>,
          To: (link) => <code>{`${link.DestinationBundle}.${link.DestinationField}`}</code>,
        }}
      />
      <h2>Triggers</h2>
      <Loaded load={triggers}>
        {(items) => (
          <List
            label="Triggers"
            items={items}
            keyOf={(trigger) => trigger.Name}
            columns={{
              Name: (trigger) => <code>{trigger.Name}</code>,
              Fires: (trigger) =>
                `${trigger.Timing} ${trigger.Events.join(', ')}${trigger.Enabled ? '' : ' (disabled)'}`,
              Definition: (trigger) => <pre>{trigger.Definition}</pre>,
            }}
          />
        )}
      </Loaded>
    </Page>
  );
}

export function ViewPage({ api, view }: { api: Api; view: View }): VNode {
  return (
    <Page
      name={view.Name}
      note={view.Materialized ? 'materialized view' : 'view'}
      documents={<Documents api={api} name={view.Name} hasIds={false} />}
    >
      <h2>Definition</h2>
      <pre class="notice">{view.Definition}</pre>
      <h2>Fields</h2>
      <List
        label="Fields"
        items={view.Columns}
        keyOf={({ Name }) => Name}
        columns={{ Name: ({ Name }) => <code>{Name}</code>, Type: ({ Type }) => Type }}
      />
    </Page>
  );
}
