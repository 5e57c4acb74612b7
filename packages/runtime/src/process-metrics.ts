/** What every process reports about itself: CPU, memory, garbage collection, event-loop delay and its disk. */
import { statfs } from 'node:fs/promises';
import { collectDefaultMetrics, Gauge } from 'prom-client';
import type { Host } from './host.ts';

/** Gauges that are named like counters. Each is the sum of a labelled one that stays. */
const MISNAMED = ['nodejs_active_handles_total', 'nodejs_active_requests_total', 'nodejs_active_resources_total'];

/** Once per process: the collectors cannot be stopped. */
export function collectProcessMetrics({ metrics }: Host, dataDir: string): void {
  collectDefaultMetrics({ register: metrics });
  for (const name of MISNAMED) metrics.removeSingleMetric(name);
  new Gauge({
    name: 'syndrdb_disk_bytes',
    help: 'Space that is used, and available, on the file system of the data directory.',
    labelNames: ['state'],
    registers: [metrics],
    async collect(): Promise<void> {
      // A service that has written nothing may have no directory.
      const disk = await statfs(dataDir).catch(() => undefined);
      this.reset();
      if (!disk) return;
      this.set({ state: 'used' }, (disk.blocks - disk.bfree) * disk.bsize);
      this.set({ state: 'available' }, disk.bavail * disk.bsize);
    },
  });
}
