import type { Host } from '@syndrdb/runtime';
import { Counter, Gauge, Histogram } from 'prom-client';
import type { Replica } from './replica.ts';
import type { Store } from './store/store.ts';

export function checkpointDuration({ metrics }: Host): Histogram {
  return new Histogram({
    name: 'syndrdb_checkpoint_duration_seconds',
    help: 'Time to write a memtable to the store.',
    buckets: [0.01, 0.05, 0.25, 1, 5, 30],
    registers: [metrics],
  });
}

/** Read when they are scraped, so that they cost the hot paths nothing. */
export function registerGauges({ metrics }: Host, replica: Replica, store: Store, documentCount: () => number): void {
  const gauges: [name: string, help: string, read: () => number][] = [
    ['syndrdb_applied_version', 'The last commit that this storage node has applied.', () => replica.history.version],
    ['syndrdb_memtable_bytes', 'Applied commits that wait for a checkpoint.', () => replica.history.memtable.sizeBytes],
    ['syndrdb_page_cache_bytes', 'Memory held by column pages.', () => replica.pages.sizeBytes],
    ['syndrdb_store_bytes', "The size of this storage node's store on disk.", () => store.sizeBytes],
    [
      'syndrdb_invalid_indexes',
      'Indexes that this storage node could not build.',
      () => replica.state.builds.invalidCount,
    ],
    ['syndrdb_documents', 'Documents held by this storage node.', documentCount],
  ];
  for (const [name, help, read] of gauges) {
    new Gauge({
      name,
      help,
      registers: [metrics],
      collect(): void {
        this.set(read());
      },
    });
  }
  new Counter({
    name: 'syndrdb_page_cache_lookups_total',
    help: 'Pages that a scan found with all its columns (hit), or had to read from the store (miss).',
    labelNames: ['result'],
    registers: [metrics],
    collect(): void {
      this.reset();
      for (const [result, count] of Object.entries(replica.pages.lookups)) this.inc({ result }, count);
    },
  });
}
