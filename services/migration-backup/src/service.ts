/** The migration-backup service. It keeps nothing but backup files: the history of migrations is in each database. */
import { formatDatetime } from '@syndrdb/model';
import {
  type Caller,
  Cancellation,
  DatabaseError,
  type DatabaseJobs,
  type LogHistory,
  type MigrationBackup,
  type Order,
} from '@syndrdb/protocol';
import { every, type Host, type Settings } from '@syndrdb/runtime';
import { backUp } from './backups/backup.ts';
import { listBackups } from './backups/directory.ts';
import { Loads } from './backups/loads.ts';
import { removeAbandonedFiles } from './backups/partial-file.ts';
import { restore } from './backups/restore.ts';
import type { Job } from './job.ts';
import { OPERATIONS, type ServiceMetrics, serviceMetrics } from './metrics.ts';
import { migrate } from './migrations/migrate.ts';

/** Each holds some megabytes, and more at once would only share the same disk. */
const RUNNING_MAX = 16;
const SWEEP_PERIOD_MS = 5000;

export interface ServiceOptions {
  /** New for each start. */
  readonly id: string;
  readonly planner: DatabaseJobs;
  readonly log: LogHistory;
  /** Whether another instance, by its id, is alive. */
  readonly isAlive: (id: string) => boolean;
  readonly settings: Settings;
  readonly host: Host;
}

export class MigrationBackupService implements MigrationBackup {
  readonly #options: ServiceOptions;
  readonly #metrics: ServiceMetrics;
  readonly #loads: Loads;
  readonly #running = new Set<Promise<unknown>>();
  readonly #stopping = new Cancellation();
  readonly #stopTimer: () => void;
  #sweeping?: Promise<void>;

  constructor(options: ServiceOptions) {
    const { host, settings } = options;
    this.#options = options;
    this.#metrics = serviceMetrics(host, () => listBackups(settings));
    this.#loads = new Loads(options);
    this.#stopTimer = every(host.clock, SWEEP_PERIOD_MS, () => this.#sweep());
    removeAbandonedFiles(settings.backupDir, true).catch((err) =>
      host.logger.warn({ err }, 'the backup directory could not be tidied'),
    );
  }

  async perform(order: Order, caller: Caller, outer: Cancellation): Promise<object> {
    if (this.#running.size >= RUNNING_MAX)
      throw new DatabaseError('ERR_UNAVAILABLE', `${RUNNING_MAX} migrations, backups or restores are already running`);
    const { clock } = this.#options.host;
    const cancellation = new Cancellation();
    const listeners = [outer, this.#stopping].map((one) => one.onCancel((reason) => cancellation.cancel(reason)));
    const operation = OPERATIONS[order.kind as keyof typeof OPERATIONS] as string | undefined;
    const startMs = clock.monotonicMs();
    const work = this.#carryOut(order, { ...this.#options, caller, cancellation });
    this.#metrics.running.set(this.#running.add(work).size);
    try {
      const answer = await work;
      if (operation) this.#metrics.operations.inc({ operation, outcome: 'succeeded' });
      if (operation) this.#metrics.lastDuration.set({ operation }, (clock.monotonicMs() - startMs) / 1000);
      return answer;
    } catch (error) {
      if (operation) this.#metrics.operations.inc({ operation, outcome: 'failed' });
      throw error;
    } finally {
      for (const stopListening of listeners) stopListening();
      this.#running.delete(work);
      this.#metrics.running.set(this.#running.size);
    }
  }

  async stop(): Promise<void> {
    this.#stopTimer();
    this.#stopping.cancel(new DatabaseError('ERR_UNAVAILABLE', 'migration-backup is shutting down'));
    await Promise.allSettled([...this.#running, this.#sweeping]);
  }

  async #carryOut(order: Order, job: Job): Promise<object> {
    switch (order.kind) {
      case 'backup':
        return backUp(order, job);
      case 'restore':
        return restore(order, this.#loads, job);
      case 'listBackups':
        return (await listBackups(job.settings)).map(({ name, sizeBytes, modifiedAtMs }) => ({
          file_name: name,
          size_bytes: sizeBytes,
          modified_at: formatDatetime(Math.floor(modifiedAtMs)),
        }));
      default:
        return migrate(order, job);
    }
  }

  #sweep(): void {
    this.#sweeping ??= this.#loads
      .dropAbandoned(this.#stopping)
      .catch((err) => this.#options.host.logger.debug({ err }, 'abandoned restores could not be looked for'))
      .finally(() => {
        this.#sweeping = undefined;
      });
  }
}
