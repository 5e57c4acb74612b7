import { ALL_PARTITIONS } from '@syndrdb/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextPlacement } from './next-placement.ts';

function spreadOver(count, copies) {
  const partitions = ALL_PARTITIONS.map((partition) => ({
    holders: Array.from({ length: Math.min(copies, count) }, (_, copy) => `n${(partition + copy) % count}`),
    receivers: [],
  }));
  return { kind: 'placement', partitions, drained: [] };
}

const partitionsOf = ({ partitions }, id, role) =>
  ALL_PARTITIONS.filter((partition) => partitions[partition][role].includes(id));

/** Steps until nothing changes, with each receiver finishing half of its copies in each step. */
function converge(start, states, copies) {
  let [placement, copyCount] = [start, 0];
  for (let step = 0; step < 200; step++) {
    const nodes = new Map(
      Object.entries(states).map(([id, state]) => {
        const copied = partitionsOf(placement, id, 'receivers').filter((_, position) => position % 2 === 0);
        copyCount += copied.length;
        return [
          id,
          {
            state,
            complete: state === 'live' ? new Set([...partitionsOf(placement, id, 'holders'), ...copied]) : undefined,
          },
        ];
      }),
    );
    const next = nextPlacement(placement, nodes, copies);
    const liveCopies = ({ holders }) => holders.filter((id) => states[id] === 'live').length;
    const staying = Object.keys(states).filter((id) => states[id] === 'live' && !start.drained.includes(id)).length;
    for (const partition of ALL_PARTITIONS) {
      const floor = Math.min(liveCopies(placement.partitions[partition]), copies, staying);
      if (liveCopies(next.partitions[partition]) < floor)
        throw new Error(`partition ${partition} lost a copy in step ${step}`);
    }
    if (next === placement) return { placement, copyCount };
    placement = next;
  }
  throw new Error('the placement does not settle');
}

const live = (count) => Object.fromEntries(Array.from({ length: count }, (_, number) => [`n${number}`, 'live']));

test('adding and draining nodes ends in equal shares of copies and of reads, and never drops a needed copy', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 6 }),
      fc.nat(3),
      fc.integer({ min: 1, max: 3 }),
      fc.boolean(),
      (before, added, copies, drains) => {
        const states = live(before + added);
        const drained = drains && before + added > copies ? ['n0'] : [];
        const { placement } = converge({ ...spreadOver(before, copies), drained }, states, copies);
        const staying = Object.keys(states).filter((id) => !drained.includes(id));
        const loads = staying.map((id) => partitionsOf(placement, id, 'holders').length);
        const reads = staying.map((id) => placement.partitions.filter(({ holders }) => holders[0] === id).length);
        expect(loads.reduce((total, load) => total + load)).toBe(256 * Math.min(copies, staying.length));
        expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
        expect(Math.max(...reads)).toBeLessThanOrEqual((1.15 * 256) / staying.length);
      },
    ),
    { seed: 1776, numRuns: 40 },
  );
});

test('a new node is sent only its own share', () => {
  expect(converge(spreadOver(3, 2), live(4), 2).copyCount).toBe(128);
});

test('nothing moves while a node is away; once it is lost its partitions are copied', () => {
  expect(converge(spreadOver(3, 2), { ...live(4), n0: 'away' }, 2).copyCount).toBe(0);
  const { placement } = converge(spreadOver(3, 2), { ...live(3), n0: 'lost' }, 2);
  expect(placement.partitions.every(({ holders }) => holders.toSorted().join() === 'n1,n2')).toBe(true);
});

test('a lost node stays a holder until its replacement has the partition', () => {
  const whole = { state: 'live', complete: new Set([0]) };
  const nodes = new Map(
    Object.entries({ n0: { state: 'lost' }, n1: whole, n2: { state: 'live', complete: new Set() } }),
  );
  const [partition] = nextPlacement(spreadOver(3, 2), nodes, 2).partitions;
  expect(partition).toEqual({ holders: ['n1', 'n0'], receivers: ['n2'] });
});

test('a partition with no live holder is never given to another node', () => {
  const { placement } = converge(spreadOver(4, 2), { ...live(4), n0: 'lost', n1: 'lost' }, 2);
  expect(placement.partitions[0].holders.toSorted()).toEqual(['n0', 'n1']);
  expect(placement.partitions[0].receivers).toEqual([]);
});
