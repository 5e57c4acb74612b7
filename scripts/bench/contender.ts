/** What the benchmark asks of each database. */
import type { Table } from './data-set.ts';

/** Statements that a client sends one after another. `:name` is a whole number drawn anew for each run of them. */
export interface Script {
  readonly variables: Readonly<Record<string, readonly [min: number, max: number]>>;
  readonly statements: readonly string[];
  /** A query whose answer grows by one with each run. */
  readonly tally?: string;
}

export interface LoadResult {
  /** Runs of the script that succeeded; one that had to be retried counts once. */
  readonly count: number;
  readonly perSecond: number;
  readonly retryCount: number;
  readonly p50Ms: number;
  readonly p99Ms: number;
}

export interface Contender {
  create(table: Table): Promise<void>;
  /** Sent as it is, with no preparing. */
  execute(text: string): Promise<void>;
  /** Prepared, and so planned once. Each row is its values in order. */
  query(text: string): Promise<unknown[][]>;
  /** Reads every order as JSON without keeping any. Resolves with their number. */
  streamOrders(): Promise<number>;
  /** Finishes whatever a load leaves to do in the background. */
  settle(): Promise<void>;
  runLoad(script: Script, clientCount: number, seconds: number): Promise<LoadResult>;
  restart(): Promise<void>;
  stop(): Promise<void>;
}

export function percentile(values: readonly number[], fraction: number): number {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(fraction * values.length))];
}

export function loadResult(latenciesMs: readonly number[], seconds: number, retryCount: number): LoadResult {
  return {
    count: latenciesMs.length,
    retryCount,
    perSecond: latenciesMs.length / seconds,
    p50Ms: percentile(latenciesMs, 0.5),
    p99Ms: percentile(latenciesMs, 0.99),
  };
}
