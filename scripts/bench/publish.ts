/** Puts a run's results into docs/performance.md, and draws the chart from those of the standalone run. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Figure } from './measure.ts';
import { ratioOf, rounded } from './report.ts';

const DOCS = join(import.meta.dirname, '../../docs');
const [ROW_HEIGHT, TOP, WIDTH] = [20, 44, 860];
/** Where equal speed lies, and how far from it ten times that is. */
const [EVEN_X, DECADE_WIDTH] = [540, 190];

const xOf = (ratio: number): number => Math.round(EVEN_X + DECADE_WIDTH * Math.log10(ratio));

function barOf(figure: Figure, row: number): string {
  const ratio = ratioOf(figure) as number;
  const [x, y] = [xOf(ratio), TOP + row * ROW_HEIGHT];
  const bar = `x="${Math.min(x, EVEN_X)}" y="${y}" width="${Math.abs(x - EVEN_X)}" height="14"`;
  return [
    `<text x="8" y="${y + 11}">${figure.name}</text>`,
    `<rect ${bar} fill="${ratio >= 1 ? '#2b7a9b' : '#c8622c'}"/>`,
    `<text x="${WIDTH - 8}" y="${y + 11}" text-anchor="end">${rounded(ratio)}×</text>`,
    figure.target ? `<path d="M${xOf(figure.target)} ${y - 1}v16" stroke="#111" stroke-width="2"/>` : '',
  ].join('');
}

function chartOf(figures: readonly Figure[]): string {
  const compared = figures.filter(({ theirs }) => theirs);
  const height = TOP + compared.length * ROW_HEIGHT + 8;
  const title = "SyndrDB's speed divided by PostgreSQL's. A black mark is the target.";
  const grid = [0.3, 1, 3, 10].map(
    (ratio) =>
      `<path d="M${xOf(ratio)} 38V${height}" stroke="#ccc"/><text x="${xOf(ratio)}" y="34" text-anchor="middle">${ratio}×</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/><text x="8" y="16" font-weight="bold">${title}</text>`,
    ...grid,
    ...compared.map(barOf),
    '</svg>\n',
  ].join('\n');
}

/** The page marks each section with a comment before it and after it. */
export function publish(section: string, report: string, figures: readonly Figure[]): void {
  const path = join(DOCS, 'performance.md');
  const mark = `<!-- ${section} -->`;
  const [before, , after] = readFileSync(path, 'utf8').split(mark);
  if (after === undefined) throw new Error(`${path} has no section between two marks ${mark}`);
  writeFileSync(path, `${before}${mark}\n\n${report}\n\n${mark}${after}`);
  if (section === 'standalone') writeFileSync(join(DOCS, 'performance.svg'), chartOf(figures));
}
