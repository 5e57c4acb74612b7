/** `npm run bench`: SyndrDB against PostgreSQL, on the same data in the same run. */
import { cpus } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { ORDERS } from './data-set.ts';
import { Bench, type Figure } from './measure.ts';
import { Postgres } from './postgres.ts';
import { publish } from './publish.ts';
import { HEADER, rowOf } from './report.ts';
import { SyndrDB } from './syndrdb.ts';
import { WORKLOADS } from './workloads.ts';

const USUAL_DOCUMENTS = 1_000_000;

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

const options = new Command('npm run bench --')
  .addOption(new Option('--mode <mode>', 'what to run').choices(['standalone', 'cluster']).default('standalone'))
  .addOption(new Option('--only <workloads...>', 'run only these').choices(Object.keys(WORKLOADS)))
  .option('--storage-nodes <count>', 'in a cluster', count, 3)
  .option('--documents <count>', 'orders to load', count, USUAL_DOCUMENTS)
  .option('--page-cache-mb <count>', "SyndrDB's pageCacheSizeMB", count, 256)
  .option('--runs <count>', 'runs of each load; a query runs three times as often', count, 3)
  .option('--seconds <count>', 'length of each run of a load', count, 3)
  .option('--publish <section>', 'rewrite this section of docs/performance.md')
  .parse()
  .opts<{
    publish?: string;
    mode: string;
    only?: string[];
    storageNodes: number;
    documents: number;
    pageCacheMb: number;
    runs: number;
    seconds: number;
  }>();

async function measure(ours: SyndrDB, theirs: Postgres): Promise<void> {
  const isStandalone = options.mode === 'standalone';
  const bench = new Bench(ours, theirs, {
    documentCount: options.documents,
    runCount: options.runs,
    seconds: options.seconds,
  });
  const deployment = isStandalone ? 'Standalone' : `Cluster of ${options.storageNodes} storage nodes`;
  const machine = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}, PostgreSQL ${theirs.version}`;
  const lines = [
    `${deployment}, ${options.documents.toLocaleString('en-US')} documents, page cache of ${options.pageCacheMb} MB; ${machine}\n\n${HEADER}`,
  ];
  const figures: Figure[] = [];
  const add = (figure: Figure): void => {
    figures.push(figure);
    lines.push(rowOf(figure, isStandalone && options.documents === USUAL_DOCUMENTS));
    console.log(lines.at(-1));
  };
  console.log(lines[0]);
  add({ name: 'Bulk load, 1,000 rows to an INSERT', unit: 's', target: 1, ...(await bench.load(ORDERS)) });
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    if (options.only?.includes(name) === false) continue;
    for await (const figure of workload(bench)) add(figure);
  }
  if (options.publish) publish(options.publish, lines.join('\n'), figures);
}

const theirs = await Postgres.start();
// PostgreSQL is not in this process's group, so Ctrl-C would leave it running.
process.once('SIGINT', () => void theirs.stop().finally(() => process.exit(130)));
try {
  const ours = await SyndrDB.start(options.pageCacheMb, options.mode === 'cluster' ? options.storageNodes : undefined);
  await measure(ours, theirs).finally(() => ours.stop());
} finally {
  await theirs.stop();
}
