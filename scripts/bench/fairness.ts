/** How long a point read takes while another client's big statement runs. */
import { connect } from '@syndrdb/client';
import { percentile } from './contender.ts';
import type { Bench, Figure } from './measure.ts';

const READ_PERIOD_MS = 2;
const READ = 'SELECT id, customer, status, amount, placed FROM orders WHERE id = $1';

/** Reads are sent on a timer, answered or not. A client that waited for each would count a long stall as one slow read. */
export async function timeReadsDuring(
  { ours, documentCount, seconds }: Bench,
  name: string,
  command: string,
): Promise<Figure> {
  const reader = await connect({ host: '127.0.0.1', port: ours.port });
  const reads: Promise<number>[] = [];
  const timer = setInterval(() => {
    const startMs = performance.now();
    reads.push(reader.query(READ, [Math.floor(Math.random() * documentCount)]).then(() => performance.now() - startMs));
  }, READ_PERIOD_MS);
  try {
    for (const endMs = performance.now() + 1000 * seconds; performance.now() < endMs; ) await ours.execute(command);
  } finally {
    clearInterval(timer);
  }
  const latenciesMs = await Promise.all(reads).finally(() => reader.close());
  return {
    name: `p99 of a point read during a big ${name}`,
    unit: 'ms',
    ours: [percentile(latenciesMs, 0.99)],
    target: 25,
    detail: `p50 / longest ms: ${[0.5, 1].map((share) => percentile(latenciesMs, share).toFixed(1)).join(' / ')}`,
  };
}
