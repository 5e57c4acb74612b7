import type { Host } from '@syndrdb/runtime';
import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import type { PartitionState, PlacementController } from './placement/placement-controller.ts';

export interface CommitterMetrics {
  readonly commits: Counter<'outcome'>;
  readonly batchSize: Histogram;
  readonly appendDuration: Histogram;
}

const REGISTERED = new WeakMap<Registry, CommitterMetrics>();

/** The same ones for each term that a process serves. */
export function committerMetrics({ metrics }: Host): CommitterMetrics {
  const registered = REGISTERED.get(metrics) ?? register([metrics]);
  REGISTERED.set(metrics, registered);
  return registered;
}

function register(registers: Registry[]): CommitterMetrics {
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

export const LOG_BYTES = { name: 'syndrdb_log_bytes', help: 'The size of the log, without its archive.' };

const PARTITION_STATES: readonly PartitionState[] = ['healthy', 'moving', 'under_replicated', 'unavailable'];

export interface ClusterMetrics {
  readonly logBytes: Gauge;
  readonly missingLogReplicas: Gauge;
}

/** What describes the whole cluster is reported only by the active instance. */
export function clusterMetrics(
  host: Host,
  isServing: () => boolean,
  controller: () => PlacementController | undefined,
): ClusterMetrics {
  const registers = [host.metrics];
  committerMetrics(host);
  new Gauge({
    name: 'syndrdb_committer_active',
    help: '1 while this instance is the committer and can write the log.',
    registers,
    collect(): void {
      this.set(Number(isServing()));
    },
  });
  new Gauge({
    name: 'syndrdb_partitions',
    help: 'Partitions, by how many of their copies can be read.',
    labelNames: ['state'],
    registers,
    collect(): void {
      const states = controller()?.partitionStates();
      this.reset();
      if (states)
        for (const state of PARTITION_STATES) this.set({ state }, states.filter((one) => one === state).length);
    },
  });
  new Gauge({
    name: 'syndrdb_apply_lag_commits',
    help: 'Commits that are logged, but that a storage node had not applied at its last heartbeat.',
    labelNames: ['node'],
    registers,
    collect(): void {
      this.reset();
      for (const { node, lag } of controller()?.members() ?? []) if (lag !== undefined) this.set({ node }, lag);
    },
  });
  const zeroOnStandby = (metric: { name: string; help: string }): Gauge =>
    new Gauge({
      ...metric,
      registers,
      collect(): void {
        if (!controller()) this.set(0);
      },
    });
  return {
    logBytes: zeroOnStandby(LOG_BYTES),
    missingLogReplicas: zeroOnStandby({
      name: 'syndrdb_log_replicas_missing',
      help: 'Copies of the log on NATS servers that are not answering.',
    }),
  };
}
