/** `syndrdb export`: reads through a cursor, which keeps one snapshot for as long as the reader needs. */
import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Connection } from '@syndrdb/client';
import { quoted, splitScript } from '@syndrdb/syndrql';
import { type ConnectionFlags, withConnection } from '../connecting.ts';
import { CsvWriter } from '../output/csv.ts';
import { JsonWriter, NdjsonWriter, type RowWriter } from '../output/row-writer.ts';
import { counted } from '../output/text.ts';
import { describeBundle, fieldTypesIn, resultsOf, rowsIn } from '../replies.ts';
import { report } from '../tool.ts';

export interface ExportOptions extends ConnectionFlags {
  readonly bundle?: string;
  readonly query?: string;
  readonly format?: string;
  readonly output?: string;
  readonly spreadsheet?: boolean;
}

const ROWS_PER_FETCH = 10_000;

function queryOf({ bundle, query }: ExportOptions): string {
  if (bundle !== undefined) return `SELECT * FROM BUNDLE ${quoted(bundle, '"')}`;
  if (query === undefined) throw new Error('say what to export, with --bundle or --query');
  const { statements } = splitScript(query);
  if (statements.length !== 1 || !/^(?:SELECT\b|WITH\b|\()/i.test(statements[0].text))
    throw new Error('--query must be one SELECT');
  return statements[0].text;
}

async function writerFor(db: Connection, { bundle, format, output, spreadsheet }: ExportOptions): Promise<RowWriter> {
  const chosen = format ?? /\.(json|ndjson)(?:\.gz)?$/i.exec(output ?? '')?.[1].toLowerCase() ?? 'csv';
  if (chosen !== 'csv') {
    if (spreadsheet) throw new Error(`--spreadsheet writes CSV, not ${chosen}`);
    return chosen === 'json' ? new JsonWriter() : new NdjsonWriter();
  }
  const fields = bundle === undefined ? undefined : fieldTypesIn(await describeBundle(db, bundle));
  return new CsvWriter({ fields, isForSpreadsheet: spreadsheet, isForTerminal: !output && process.stdout.isTTY });
}

/** A failed export leaves an earlier file of that name as it was. */
async function writeFileWhole(path: string, pieces: AsyncIterable<string>): Promise<void> {
  const isSpecial = (await stat(path).catch(() => undefined))?.isFile() === false || path.startsWith('/dev/');
  const draft = isSpecial ? path : `${path}.${process.pid}.partial`;
  try {
    const file = createWriteStream(draft);
    await (path.endsWith('.gz') ? pipeline(pieces, createGzip(), file) : pipeline(pieces, file));
    if (!isSpecial) await rename(draft, path);
  } catch (error) {
    if (!isSpecial) await rm(draft, { force: true });
    throw new Error(`${path} was not written: ${(error as Error).message.replace(draft, path)}`);
  }
}

export async function runExport(url: string | undefined, options: ExportOptions): Promise<number> {
  const query = queryOf(options);
  return withConnection(url, options, async (db) => {
    await db.query(`DECLARE exported CURSOR FOR ${query}`);
    const writer = await writerFor(db, options);
    let count = 0;
    async function* pieces(): AsyncIterable<string> {
      for (let wanted = 0; count === wanted; ) {
        wanted += ROWS_PER_FETCH;
        for await (const result of resultsOf(db, `FETCH ${ROWS_PER_FETCH} FROM exported`)) {
          const rows = rowsIn(result);
          count += rows.length;
          yield writer.add(rows);
        }
      }
      yield writer.end();
    }
    if (options.output === undefined) await pipeline(pieces(), process.stdout, { end: false });
    else await writeFileWhole(options.output, pieces());
    if (options.output !== undefined) report(`Exported ${counted(count, 'row')} to ${options.output}`);
    if (writer instanceof CsvWriter && writer.formulaCount > 0) {
      const cells = counted(writer.formulaCount, 'cell');
      report(`warning: a spreadsheet could run ${cells} as a formula; export with --spreadsheet to open it in one`);
    }
    return 0;
  });
}
