import type { Host } from '@syndrdb/runtime';
import { Counter, Histogram } from 'prom-client';

export interface CommitterMetrics {
  readonly commits: Counter<'outcome'>;
  readonly batchSize: Histogram;
  readonly appendDuration: Histogram;
}

export function committerMetrics({ metrics }: Host): CommitterMetrics {
  const registers = [metrics];
  const commits = new Counter({
    name: 'syndrdb_commits_total',
    help: 'Commits that were logged (committed), lost a conflict, or could not be logged (failed).',
    labelNames: ['outcome'],
    registers,
  });
  for (const outcome of ['committed', 'conflict', 'failed']) commits.inc({ outcome }, 0);
  return {
    commits,
    batchSize: new Histogram({
      name: 'syndrdb_commit_batch_size',
      help: 'Commits in one log record.',
      buckets: [1, 2, 4, 8, 16, 32, 64, 128, 512],
      registers,
    }),
    appendDuration: new Histogram({
      name: 'syndrdb_commit_duration_seconds',
      help: 'Time to make one log record durable.',
      buckets: [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 15],
      registers,
    }),
  };
}
