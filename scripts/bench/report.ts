/** The results, as a Markdown table. */
import { type Figure, median } from './measure.ts';

export const HEADER = '| Workload | SyndrDB | PostgreSQL | Ratio | Target | Notes |\n|---|---|---|---|---|---|';

export function rounded(value: number): string {
  return value.toLocaleString(
    'en-US',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 2 + Number(value >= 10) },
  );
}

/** The median, and the lowest and highest run. */
function summary(values: readonly number[] | undefined, unit: string): string {
  if (!values) return '';
  const spread = values.length > 1 ? ` (${rounded(Math.min(...values))}–${rounded(Math.max(...values))})` : '';
  return `${rounded(median(values))} ${unit}${spread}`;
}

/** Our speed divided by theirs. */
export function ratioOf({ ours, theirs, unit }: Figure): number | undefined {
  return theirs && (median(ours) / median(theirs)) ** (unit === 'per s' ? 1 : -1);
}

/** Targets are for a standalone server with a million documents, and so are left out of other runs. */
export function rowOf(figure: Figure, showsTarget: boolean): string {
  const { name, unit, ours, theirs, target, detail = '' } = figure;
  const ratio = ratioOf(figure);
  const isMet = target !== undefined && (ratio === undefined ? median(ours) < target : ratio >= target);
  const goal =
    target === undefined || !showsTarget
      ? ''
      : `${theirs ? `${target}×` : `under ${target}`} ${isMet ? 'met' : '**missed**'}`;
  return `| ${[name, summary(ours, unit), summary(theirs, unit), ratio ? `${rounded(ratio)}×` : '', goal, detail].join(' | ')} |`;
}
