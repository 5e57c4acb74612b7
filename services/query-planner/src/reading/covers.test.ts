import { ALL_PARTITIONS } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { coverFrom } from './covers.ts';

function ring(nodeCount, copies) {
  const ids = Array.from({ length: nodeCount }, (_, number) => `node-${number}`);
  const holdersOf = (partition) => Array.from({ length: copies }, (_, copy) => ids[(partition + copy) % nodeCount]);
  return { ids, placement: { partitions: ALL_PARTITIONS.map((partition) => ({ holders: holdersOf(partition) })) } };
}

test.each([
  [1, 1, 1],
  [3, 1, 3],
  [3, 2, 2],
  [3, 3, 1],
  [4, 2, 2],
  [6, 2, 3],
])('%i nodes with %i copies are covered by %i, from any start', (nodeCount, copies, size) => {
  const { ids, placement } = ring(nodeCount, copies);
  const covers = ids.map((id) => coverFrom(id, ids, placement));
  expect(covers.map((cover) => cover.size)).toEqual(ids.map(() => size));
  for (const cover of covers)
    expect(placement.partitions.filter(({ holders }) => !holders.some((id) => cover.has(id)))).toEqual([]);
});

test('a node that is away is left out', () => {
  const { placement } = ring(4, 2);
  const cover = coverFrom('node-0', ['node-0', 'node-1', 'node-3'], placement);
  expect([...cover].sort()).toEqual(['node-0', 'node-1', 'node-3']);
});
