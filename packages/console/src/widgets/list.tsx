import type { ComponentChildren, VNode } from 'preact';
import { Empty } from './notices.tsx';

interface ListProps<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  /** Keeps the focus on a row's button while a live list changes around it. */
  readonly keyOf: (item: Item) => string | number;
  readonly columns: Readonly<Record<string, (item: Item) => ComponentChildren>>;
}

/** A short table, drawn whole. */
export function List<Item>({ label, items, keyOf, columns }: ListProps<Item>): VNode {
  if (items.length === 0) return <Empty title={`No ${label.toLowerCase()}`} />;
  return (
    <div class="list">
      <table aria-label={label}>
        <thead>
          <tr>
            {Object.keys(columns).map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={keyOf(item)}>
              {Object.entries(columns).map(([name, cell]) => (
                <td key={name}>{cell(item)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
