/** What each process holds and does. Two cores cannot show a cluster's scaling in wall time, but this can. */
import type { Script } from './contender.ts';
import type { Bench, Figure } from './measure.ts';

const SCAN_COUNT = 100;

/** Of the server, or of each storage node of a cluster. */
export async function* memoryOf({ ours }: Bench, when: string, target?: number): AsyncIterable<Figure> {
  if (ours.children.size > 0) {
    const bytes = await ours.metrics('storage-node', 'process_resident_memory_bytes');
    yield {
      name: `Resident memory of each storage node, ${when}`,
      unit: 'MiB',
      ours: bytes.map((one) => one / 2 ** 20),
    };
    return;
  }
  const detail = `${ours.ownMemoryMiB.toFixed(0)} MiB its own, the rest mapped files; peak ${ours.peakMemoryMiB.toFixed(0)} MiB`;
  yield { name: `Resident memory, ${when}`, unit: 'MiB', ours: [ours.residentMemoryMiB], target, detail };
}

export async function* measureProcesses(
  { ours, seconds }: Bench,
  groupBy: string,
  update: Script,
): AsyncIterable<Figure> {
  /** Gives a function that tells the seconds of CPU that each of the service's processes has used since. */
  const meter = async (service: string): Promise<() => Promise<number[]>> => {
    const totals = async (): Promise<number[]> =>
      service === 'nats' ? ours.natsCpuSeconds() : ours.metrics(service, 'process_cpu_seconds_total');
    const before = await totals();
    return async () => (await totals()).map((total, at) => total - before[at]);
  };
  yield {
    name: 'Documents on each storage node',
    unit: 'documents',
    ours: await ours.metrics('storage-node', 'syndrdb_documents'),
  };

  const scan = async (): Promise<void> => {
    for (let count = 0; count < SCAN_COUNT; count++) await ours.query(groupBy);
  };
  // Each is first run unmetered, since a process's CPU time includes its compiler's.
  await scan();
  const scanning = await meter('storage-node');
  await scan();
  const scanMs = (await scanning()).map((used) => (1000 * used) / SCAN_COUNT);
  yield { name: 'CPU of each storage node for one GROUP BY', unit: 'ms', ours: scanMs };

  const active = (await ours.metrics('wal-replication', 'syndrdb_committer_active')).indexOf(1);
  await ours.runLoad(update, 32, 2 * seconds);
  const meters = await Promise.all(['wal-replication', 'nats', 'storage-node'].map(meter));
  const { count } = await ours.runLoad(update, 32, 2 * seconds);
  const [committers, nats, nodes] = await Promise.all(
    meters.map(async (usedSince) => (await usedSince()).map((used) => (1e6 * used) / count)),
  );
  yield { name: 'CPU of the committer for one update', unit: 'µs', ours: [committers[active]] };
  yield { name: 'CPU of each NATS server for one update', unit: 'µs', ours: nats };
  yield { name: 'CPU of each storage node for one update', unit: 'µs', ours: nodes };
}
