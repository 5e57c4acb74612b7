/** A table of any length. Rows have one height, so only those in sight are drawn. */
import type { VNode } from 'preact';
import { useId, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { isNumber, textOf } from '../api/exact-json.ts';
import { Dialog } from '../widgets/dialog.tsx';
import { cellOf, type Table } from './table.ts';

const ROW_PX = 28;
/** Browsers cap an element's height. Past this, a pixel of scrolling stands for more than a pixel of rows. */
const HEIGHT_PX_MAX = 15_000_000;
const SAMPLED_ROWS = 100;
const COLUMN_CHARACTERS_MAX = 48;
const CELL_CHARACTERS_MAX = 200;

interface Layout {
  readonly characters: number;
  readonly isNumeric: boolean;
}

/** From both ends, since a sorted column is widest at one of them. */
function layOut({ columns, rows }: Table): Layout[] {
  const sample = [...rows.slice(0, SAMPLED_ROWS), ...rows.slice(-SAMPLED_ROWS)];
  return columns.map((name) => {
    const values = sample.map((row) => cellOf(row, name));
    const widest = Math.max(name.length, ...values.map((value) => textOf(value).length));
    return { characters: Math.min(widest, COLUMN_CHARACTERS_MAX), isNumeric: values.some(isNumber) };
  });
}

function clamp(value: number, max: number): number {
  return Math.max(0, Math.min(value, max));
}

export function Grid({ table, firstNumber = 1 }: { table: Table; firstNumber?: number }): VNode {
  const { columns, rows } = table;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [sight, setSight] = useState({ top: 0, height: 0 });
  const [active, setActive] = useState({ row: 0, column: 0 });
  const [isOpen, setIsOpen] = useState(false);
  const layout = useMemo(() => layOut(table), [table]);
  const measure = (): void =>
    setSight({ top: scroller.current?.scrollTop ?? 0, height: scroller.current?.clientHeight ?? 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, []);

  const fullPx = (rows.length + 1) * ROW_PX;
  const heightPx = Math.min(fullPx, HEIGHT_PX_MAX);
  const scale = fullPx > heightPx ? (fullPx - sight.height) / (heightPx - sight.height) : 1;
  const first = Math.floor((Math.max(0, sight.top) * scale) / ROW_PX);
  const pageRows = Math.floor(sight.height / ROW_PX);
  const offsetPx = first * ROW_PX - sight.top * (scale - 1);
  const widths = [String(firstNumber + rows.length).length, ...layout.map(({ characters }) => characters)];
  const widthOf = (characters: number): string => `calc(${characters}ch + 24px)`;

  function navigate(event: KeyboardEvent): void {
    const moves: Record<string, [rows: number, columns: number]> = {
      ArrowUp: [-1, 0],
      ArrowDown: [1, 0],
      ArrowLeft: [0, -1],
      ArrowRight: [0, 1],
      PageUp: [1 - pageRows, 0],
      PageDown: [pageRows - 1, 0],
      Home: [-Infinity, 0],
      End: [Infinity, 0],
      Enter: [0, 0],
    };
    const move = moves[event.key];
    if (!move || !scroller.current) return;
    event.preventDefault();
    const row = clamp(active.row + move[0], rows.length - 1);
    const column = clamp(active.column + move[1], columns.length - 1);
    const lowestPx = ((row + 2) * ROW_PX - sight.height) / scale;
    scroller.current.querySelectorAll('th')[column + 1].scrollIntoView({ block: 'nearest', inline: 'nearest' });
    scroller.current.scrollTop = Math.max(lowestPx, Math.min(sight.top, (row * ROW_PX) / scale));
    setActive({ row, column });
    setIsOpen(event.key === 'Enter');
    measure();
  }

  return (
    <>
      <div class="grid card" ref={scroller} onScroll={measure}>
        <div style={{ height: `${heightPx}px` }}>
          <table
            // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: the grid pattern of ARIA is a table with this role
            role="grid"
            tabIndex={0}
            aria-label="Rows"
            aria-rowcount={rows.length + 1}
            aria-activedescendant={`${id}-${active.row}-${active.column}`}
            onKeyDown={navigate}
            onDblClick={() => setIsOpen(true)}
            style={{ '--columns': widths.map(widthOf).join(' ') }}
          >
            <thead>
              <tr aria-rowindex={1}>
                <th class="number">#</th>
                {columns.map((name, column) => (
                  <th key={name} class={layout[column].isNumeric ? 'number' : ''}>
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody style={{ transform: `translateY(${offsetPx}px)` }}>
              {rows.slice(first, first + pageRows + 1).map((values, index) => {
                const row = first + index;
                return (
                  <tr key={row} aria-rowindex={row + 2}>
                    <td class="number muted">{firstNumber + row}</td>
                    {columns.map((name, column) => {
                      const value = cellOf(values, name);
                      const classes = [
                        layout[column].isNumeric && 'number',
                        value === null && 'null',
                        row === active.row && column === active.column && 'active',
                      ];
                      return (
                        <td
                          key={name}
                          id={`${id}-${row}-${column}`}
                          class={classes.filter(Boolean).join(' ')}
                          onMouseDown={() => setActive({ row, column })}
                        >
                          {value === null ? 'NULL' : textOf(value).slice(0, CELL_CHARACTERS_MAX)}
                        </td>
                      );
                    })}
                  </tr>
                );
              })}
            </tbody>
          </table>
        </div>
      </div>
      {isOpen && (
        <Dialog title={`${columns[active.column]}, row ${firstNumber + active.row}`} onClose={() => setIsOpen(false)}>
          <pre>{textOf(cellOf(rows[active.row], columns[active.column]), 2)}</pre>
        </Dialog>
      )}
    </>
  );
}
