import type { Host } from '@syndrdb/runtime';
import { Counter, Gauge } from 'prom-client';

export const OPERATIONS = {
  applyMigration: 'migration',
  applyRollback: 'rollback',
  backup: 'backup',
  restore: 'restore',
};

export interface ServiceMetrics {
  readonly operations: Counter<'operation' | 'outcome'>;
  readonly lastDuration: Gauge<'operation'>;
  readonly running: Gauge;
}

/** `listBackups` is called for each scrape. */
export function serviceMetrics(
  { metrics }: Host,
  listBackups: () => Promise<readonly { readonly sizeBytes: number; readonly modifiedAtMs: number }[]>,
): ServiceMetrics {
  const registers = [metrics];
  const operations = new Counter({
    name: 'syndrdb_maintenance_operations_total',
    help: 'Migrations, rollbacks, backups and restores that succeeded or failed.',
    labelNames: ['operation', 'outcome'],
    registers,
  });
  const lastDuration = new Gauge({
    name: 'syndrdb_maintenance_last_duration_seconds',
    help: 'How long the last one of each kind that succeeded took.',
    labelNames: ['operation'],
    registers,
  });
  for (const operation of Object.values(OPERATIONS)) {
    for (const outcome of ['succeeded', 'failed']) operations.inc({ operation, outcome }, 0);
    lastDuration.set({ operation }, 0);
  }
  // A directory that cannot be read must not take the other metrics with it.
  const backups = (): ReturnType<typeof listBackups> => listBackups().catch(() => []);
  new Gauge({
    name: 'syndrdb_backup_bytes',
    help: 'The size of the backups in backupDir.',
    registers,
    async collect(): Promise<void> {
      this.set((await backups()).reduce((total, { sizeBytes }) => total + sizeBytes, 0));
    },
  });
  new Gauge({
    name: 'syndrdb_last_backup_timestamp_seconds',
    help: 'When the newest backup in backupDir was written; 0 if there is none.',
    registers,
    async collect(): Promise<void> {
      this.set((await backups()).reduce((latest, { modifiedAtMs }) => Math.max(latest, modifiedAtMs), 0) / 1000);
    },
  });
  const running = new Gauge({ name: 'syndrdb_maintenance_running', help: 'Orders being carried out now.', registers });
  return { operations, lastDuration, running };
}
