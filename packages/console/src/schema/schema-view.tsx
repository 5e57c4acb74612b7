/** A database's bundles and views: all of them in a diagram, or one in detail. */
import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import type { Catalog } from '../api/catalog.ts';
import { linkTo } from '../shell/route.ts';
import { formatCount } from '../widgets/format.ts';
import { type Load, Loaded } from '../widgets/load.tsx';
import { Empty } from '../widgets/notices.tsx';
import { BundlePage, ViewPage } from './bundle-page.tsx';
import { Diagram } from './diagram.tsx';
import { ExampleOffer } from './example-offer.tsx';

export function SchemaView({
  api,
  catalog: load,
  selected,
}: {
  api: Api;
  catalog: Load<Catalog>;
  selected?: string;
}): VNode {
  const linkOf = (bundle?: string): string => linkTo({ database: api.database, view: 'schema', bundle });
  const entry = (name: string | undefined, note?: string): VNode => (
    <a key={name} class="entry" href={linkOf(name)} aria-current={name === selected ? 'page' : undefined}>
      <span class="grow">{name ?? 'Diagram'}</span> <small class="muted">{note}</small>
    </a>
  );
  const page = (catalog: Catalog): VNode => {
    if (selected === undefined) return <Diagram catalog={catalog} linkOf={linkOf} />;
    const bundle = catalog.bundles.find(({ Name }) => Name === selected);
    if (bundle) return <BundlePage api={api} bundle={bundle} catalog={catalog} />;
    const view = catalog.views.find(({ Name }) => Name === selected);
    return view ? <ViewPage api={api} view={view} /> : <Empty title={`No bundle or view is named ${selected}`} />;
  };
  return (
    <Loaded load={load}>
      {(catalog) =>
        catalog.bundles.length + catalog.views.length === 0 ? (
          <ExampleOffer api={api} onLoaded={load.reload} />
        ) : (
          <div class="split">
            <nav class="side" aria-label="Schema">
              {entry(undefined)}
              <h2>Bundles</h2>
              {catalog.bundles.map(({ Name, TotalDocuments }) => entry(Name, formatCount(TotalDocuments)))}
              {catalog.views.length > 0 && <h2>Views</h2>}
              {catalog.views.map(({ Name }) => entry(Name))}
            </nav>
            <section key={selected}>{page(catalog)}</section>
          </div>
        )
      }
    </Loaded>
  );
}
