/** Finds the delimiter and the header from the start of a file, and gives the rows under that header. */
import { report } from '../tool.ts';
import { kindOfText } from './cells.ts';
import { type CsvRecord, CsvSplitter } from './csv-splitter.ts';
import type { Input } from './input.ts';
import type { ImportOptions } from './options.ts';
import { type Source, type SourceRow, split } from './source.ts';

/** A tie goes to the earlier, since commas also occur in numbers and sentences. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLED_RECORDS = 200;
const TITLE_LINES_MAX = 10;

const isBlank = ({ cells, fault }: CsvRecord): boolean => !fault && cells.every((cell) => cell === null);
const widthOf = ({ cells }: CsvRecord): number => cells.findLastIndex(Boolean) + 1;

function recordsIn(sample: string, delimiter: string): CsvRecord[] {
  return new CsvSplitter(delimiter)
    .push(sample, true)
    .filter((record) => !isBlank(record))
    .slice(0, SAMPLED_RECORDS);
}

/** The commonest number of cells, the larger in a tie, and how many records have it. */
function usualWidth(records: readonly CsvRecord[]): [width: number, count: number] {
  const counts = new Map<number, number>();
  for (const { cells, fault } of records) if (!fault) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((left, right) => right[1] - left[1] || right[0] - left[0])[0] ?? [1, 0];
}

function delimiterOf(sample: string, { delimiter, format }: ImportOptions): string {
  const given = delimiter === 'tab' || delimiter === '\\t' ? '\t' : delimiter;
  if (given !== undefined && !/^[^"\r\n]$/.test(given)) throw new Error('--delimiter must be one character, or "tab"');
  const declared = given ?? (format === 'tsv' ? '\t' : /^"?sep=(.)"?[\r\n]/i.exec(sample)?.[1]);
  if (declared) return declared;
  const scores = DELIMITERS.map((candidate) => {
    const [width, count] = usualWidth(recordsIn(sample, candidate));
    return width > 1 ? count : 0;
  });
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : ',';
}

/** A title fills one cell, or else fewer than the rows do and is set apart or far narrower. */
function findHeader(records: readonly CsvRecord[]): CsvRecord | undefined {
  const [width] = usualWidth(records);
  const filled = Math.max(...records.map(widthOf));
  const isTitle = (record: CsvRecord, at: number): boolean => {
    const isSetApart = records[at + 1]?.line > record.line + 1;
    const isNarrow = record.cells.length < width && (isSetApart || record.cells.length <= width / 2);
    return isNarrow || (widthOf(record) === 1 && filled > 1 && width > 1) || /^sep=/i.test(record.text);
  };
  return records.slice(0, TITLE_LINES_MAX).find((record, at) => !isTitle(record, at)) ?? records[0];
}

function namesIn({ cells, line, fault }: CsvRecord): string[] {
  const names = cells.map((cell) => cell?.trim() ?? '');
  const repeated = names.find((name, at) => name !== '' && names.indexOf(name) < at);
  const problem = fault ?? (repeated && `it names the column '${repeated}' twice`);
  if (problem)
    throw new Error(`line ${line} cannot be the header: ${problem}. If another line is, name it with --header-line`);
  return names;
}

/** Years after the first column are common as names, and an export's fields may have any name. */
function looksLikeData(names: readonly string[]): boolean {
  const isValue = (name: string, at: number): boolean =>
    /^(?:19|20)\d\d$/.test(name) ? at === 0 : /^\d+$/.test(name) || kindOfText(name, 0) !== 'string';
  return !names.includes('DocumentID') && names.some(isValue);
}

/** Stops where another line could as well be the header, since a wrong guess loses a row or adds one. */
function confirmHeader(header: CsvRecord, records: readonly CsvRecord[]): void {
  const at = records.indexOf(header);
  const [names, next, third] = records.slice(at, at + 3).map(({ cells }) => cells.map((cell) => cell?.trim() ?? ''));
  if (looksLikeData(names)) {
    const lines = at > 0 ? `${records[0].line} or ${header.line}` : header.line;
    throw new Error(
      `line ${header.line} looks like data, not column names: add a header, or give --header-line ${lines}`,
    );
  }
  const mayBeGroups = third && next.length === names.length && names.includes('') && !next.includes('');
  if (mayBeGroups && !looksLikeData(next) && looksLikeData(third))
    throw new Error(`two lines look like column names: give --header-line ${records[at + 1].line} or ${header.line}`);
  if (at > 0) report(`Taking line ${header.line} as the header`);
}

export function csvSource(input: Input, sample: string, options: ImportOptions): Source {
  const delimiter = delimiterOf(sample, options);
  const records = recordsIn(sample, delimiter);
  const { headerLine } = options;
  const header = headerLine === undefined ? findHeader(records) : records.find(({ line }) => line === headerLine);
  if (!header)
    throw new Error(`${input.name} has no header${headerLine === undefined ? '' : ` on line ${headerLine}`}`);
  const columns = namesIn(header);
  if (headerLine === undefined) confirmHeader(header, records);

  const rowOf = (record: CsvRecord): SourceRow => {
    const isWhole = record.cells.length >= widthOf(header) && widthOf(record) <= columns.length;
    if (isWhole || record.fault) return record;
    const column = Math.min(record.cells.length, columns.length) + 1;
    return {
      ...record,
      fault: `column ${column}: the header has ${columns.length} cells, and this row ${record.cells.length}`,
    };
  };
  return {
    columns,
    delimiter,
    heading: `${header.text}\n`,
    async *read(): AsyncIterable<SourceRow[]> {
      for await (const batch of split(input.text(), new CsvSplitter(delimiter, options.null)))
        yield batch.filter((record) => record.line > header.line && !isBlank(record)).map(rowOf);
    },
  };
}
