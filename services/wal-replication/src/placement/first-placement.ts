import { genesisMutations, type Mutation } from '@syndrdb/model';
import type { Cancellation, Membership } from '@syndrdb/protocol';
import { type Host, type Settings, sleep } from '@syndrdb/runtime';

const POLL_PERIOD_MS = 50;
/** With fewer nodes than expected, the cluster starts after this long; any that come later are given their share. */
const PATIENCE_MS = 10_000;

/** Genesis for a new cluster, once there are storage nodes to spread the partitions over. */
export async function firstPlacement(
  membership: Membership,
  settings: Settings,
  { clock }: Host,
  term: Cancellation,
): Promise<Mutation[]> {
  const deadlineMs = clock.monotonicMs() + PATIENCE_MS;
  for (;;) {
    const nodes = membership
      .members()
      .flatMap(({ service, id }) => (service === 'storage-node' ? [id] : []))
      .sort();
    if (nodes.length >= settings.initialStorageNodes || (nodes.length > 0 && clock.monotonicMs() > deadlineMs)) {
      const copies = Math.min(settings.replicationFactor, nodes.length);
      const holdersOf = (partition: number): string[] =>
        Array.from({ length: copies }, (_, copy) => nodes[(partition + copy) % nodes.length]);
      return genesisMutations(clock.nowMs(), holdersOf);
    }
    await sleep(clock, POLL_PERIOD_MS, term);
  }
}
