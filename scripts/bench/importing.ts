/** `syndrdb import` on a CSV of orders, as a process of its own whose memory can be read. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ORDERS } from './data-set.ts';
import { type Bench, type Figure, timeMs } from './measure.ts';
import { COMMAND } from './syndrdb.ts';

const PRINT_PEAK_KIB = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const ROWS_PER_WRITE = 10_000;

function* csvOfOrders(count: number): Iterable<string> {
  yield `${ORDERS.columns.map(([name]) => name)}\n`;
  for (let start = 0; start < count; start += ROWS_PER_WRITE) {
    const rows = Array.from({ length: Math.min(ROWS_PER_WRITE, count - start) }, (_, at) =>
      ORDERS.row(start + at, count),
    );
    yield `${rows.join('\n').replace(/'|NULL|(?<=,) /g, '')}\n`;
  }
}

export async function* importing({ ours, documentCount }: Bench): AsyncIterable<Figure> {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-bench-'));
  try {
    const file = join(directory, 'orders.csv');
    await writeFile(file, csvOfOrders(documentCount));
    const args = [
      '--import',
      PRINT_PEAK_KIB,
      COMMAND,
      'import',
      `syndrdb://127.0.0.1:${ours.port}`,
      '--bundle=imported',
      file,
    ];
    const running = promisify(execFile)(process.execPath, args);
    yield {
      name: 'Import of a CSV, types inferred',
      unit: 's',
      ours: [(await timeMs(() => running)) / 1000],
      target: 30,
    };
    yield {
      name: 'Peak memory of that import',
      unit: 'MiB',
      ours: [Number((await running).stdout) / 1024],
      target: 300,
    };
    const [[count]] = await ours.query('SELECT COUNT(*) AS n FROM imported');
    if (count !== documentCount) throw new Error(`only ${count} rows were imported`);
    await ours.execute('DROP BUNDLE "imported" WITH FORCE; VACUUM');
  } finally {
    rmSync(directory, { recursive: true });
  }
}
