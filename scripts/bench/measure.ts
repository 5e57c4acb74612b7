/** Ways to measure the two databases against each other. Their runs alternate, so that a slow spell of the machine hits both. */
import { type Contender, type LoadResult, percentile, type Script } from './contender.ts';
import { inserts, type Table } from './data-set.ts';
import type { Postgres } from './postgres.ts';
import type { SyndrDB } from './syndrdb.ts';

/** The same time for both. It lets V8 compile the query's loops, which takes about ten runs. */
const WARM_UP_MS = 500;
const FLOAT_TOLERANCE = 1e-9;

/** One line of the report. */
export interface Figure {
  readonly name: string;
  readonly unit: 'ms' | 's' | 'MiB' | 'µs' | 'per s' | 'documents';
  /** One value for each run. */
  readonly ours: readonly number[];
  readonly theirs?: readonly number[];
  /** With `theirs`, the least ratio of our speed to theirs; without, the most that ours may be. */
  readonly target?: number;
  readonly detail?: string;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

function totalOf(results: readonly LoadResult[], key: 'count' | 'retryCount'): number {
  return results.reduce((total, result) => total + result[key], 0);
}

function isSameValue(ours: unknown, theirs: unknown): boolean {
  if (ours === null || theirs === null) return ours === theirs;
  if (theirs instanceof Date) return Date.parse(String(ours)) === theirs.getTime();
  return typeof ours === 'number'
    ? Math.abs(ours - Number(theirs)) <= FLOAT_TOLERANCE * Math.abs(ours)
    : ours === theirs;
}

export class Bench {
  readonly ours: SyndrDB;
  readonly theirs: Postgres;
  readonly documentCount: number;
  readonly runCount: number;
  readonly seconds: number;

  constructor(
    ours: SyndrDB,
    theirs: Postgres,
    { documentCount, runCount, seconds }: Pick<Bench, 'documentCount' | 'runCount' | 'seconds'>,
  ) {
    this.ours = ours;
    this.theirs = theirs;
    this.documentCount = documentCount;
    this.runCount = runCount;
    this.seconds = seconds;
  }

  async alternate<Value>(
    runCount: number,
    run: (contender: Contender) => Promise<Value>,
  ): Promise<{ ours: Value[]; theirs: Value[] }> {
    const values = { ours: [] as Value[], theirs: [] as Value[] };
    for (let count = 0; count < runCount; count++) {
      values.ours.push(await run(this.ours));
      values.theirs.push(await run(this.theirs));
    }
    return values;
  }

  /** Seconds that each spent on the inserts, without the time taken to write their text. */
  load(table: Table): Promise<{ ours: number[]; theirs: number[] }> {
    return this.alternate(1, async (contender) => {
      await contender.create(table);
      let totalMs = 0;
      for (const text of inserts(table, this.documentCount)) totalMs += await timeMs(() => contender.execute(text));
      await contender.settle();
      return totalMs / 1000;
    });
  }

  async checkAnswers(query: string): Promise<void> {
    const [ours, theirs] = [await this.ours.query(query), await this.theirs.query(query)];
    const agree =
      ours.length === theirs.length &&
      ours.every(
        (row, at) =>
          row.length === theirs[at].length && row.every((value, column) => isSameValue(value, theirs[at][column])),
      );
    if (!agree || ours.length === 0)
      throw new Error(
        `the answers differ, or are empty, for ${query}: ${JSON.stringify({ ours, theirs }).slice(0, 500)}`,
      );
  }

  /** Warm, after checking that the answers agree. */
  async timeQuery(name: string, query: string, target?: number): Promise<Figure> {
    await this.checkAnswers(query);
    await this.alternate(1, async (contender) => {
      for (const endMs = performance.now() + WARM_UP_MS; performance.now() < endMs; ) await contender.query(query);
    });
    return {
      name,
      unit: 'ms',
      target,
      ...(await this.alternate(3 * this.runCount, (contender) => timeMs(() => contender.query(query)))),
    };
  }

  async timeScript(name: string, script: Script, clientCount: number, target?: number): Promise<Figure> {
    const tally = async (): Promise<number> => (script.tally ? Number((await this.ours.query(script.tally))[0][0]) : 0);
    const tallyBefore = await tally();
    const warmUp = await this.alternate(1, (contender) => contender.runLoad(script, clientCount, this.seconds));
    const { ours, theirs } = await this.alternate(this.runCount, (contender) =>
      contender.runLoad(script, clientCount, this.seconds),
    );
    const [gained, acknowledged] = [
      Math.round((await tally()) - tallyBefore),
      totalOf([...warmUp.ours, ...ours], 'count'),
    ];
    if (script.tally && gained !== acknowledged)
      throw new Error(`${name}: ${acknowledged} writes were acknowledged, but ${gained} were made`);
    const retries = [ours, theirs].map((results) => totalOf(results, 'retryCount') / totalOf(results, 'count'));
    const retried = retries.some(Boolean)
      ? `; retries for each: ${retries.map((one) => one.toFixed(1)).join(' against ')}`
      : '';
    const latency = (results: readonly LoadResult[]): string =>
      (['p50Ms', 'p99Ms'] as const).map((key) => median(results.map((result) => result[key])).toFixed(2)).join(' / ');
    const rates = (results: readonly LoadResult[]): number[] => results.map(({ perSecond }) => perSecond);
    return {
      name,
      unit: 'per s',
      target,
      ours: rates(ours),
      theirs: rates(theirs),
      detail: `p50 / p99 ms: ${latency(ours)} against ${latency(theirs)}${retried}`,
    };
  }
}
