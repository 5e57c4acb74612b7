/** An index lookup must ask for every partition, but need not ask every node: where there are copies, about half will do. */
import type { PlacementRecord } from '@syndrdb/model';

/** Few of the nodes that together hold all that they do, starting with `first`. Each next one adds the most. */
export function coverFrom(first: string, nodeIds: readonly string[], placement: PlacementRecord): Set<string> {
  const cover = new Set([first]);
  // Ties go to the nodes after the first, so that covers from different starts use all the nodes alike.
  const others = nodeIds.map((_, step) => nodeIds[(nodeIds.indexOf(first) + 1 + step) % nodeIds.length]);
  const holderLists = new Map(placement.partitions.map(({ holders }) => [holders.toSorted().join(), holders]));
  for (;;) {
    const uncovered = [...holderLists.values()].filter((holders) => !holders.some((id) => cover.has(id)));
    const gains = others.map((id) => uncovered.filter((holders) => holders.includes(id)).length);
    const gainMax = Math.max(...gains);
    if (gainMax === 0) return cover;
    cover.add(others[gains.indexOf(gainMax)]);
  }
}
