/** However a run ends, it leaves no open input, file or reservation behind. */
import { existsSync, mkdtempSync, readdirSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { column, constant, contextOf, Dice, leafOf } from '../data.fixture.ts';
import { MemoryBudget, runPlan, SpillSpace } from '../index.ts';

const DESCRIPTORS = '/proc/self/fd';
const directory = realpathSync(mkdtempSync(join(tmpdir(), 'spill-test-')));
afterAll(() => rmSync(directory, { recursive: true }));

function openSpillFiles() {
  return readdirSync(DESCRIPTORS)
    .map((name) => join(DESCRIPTORS, name))
    .filter((path) => existsSync(path) && readlinkSync(path).startsWith(directory)).length;
}

let openInputs = 0;

function input(slot) {
  const dice = new Dice(slot);
  const table = dice.table(
    [slot],
    dice.list(3000, (index) => [`key ${index}`.padEnd(1000)]),
    300,
  );
  return leafOf([slot], function* () {
    openInputs++;
    try {
      yield* table.batchesOf();
    } finally {
      openInputs--;
    }
  });
}

const [first, second] = [column(0, 'string'), column(1, 'string')];
const joining = { kind: 'join', method: 'hash', type: 'full', left: input(0), right: input(1), slots: [0, 1] };
const counting = { slot: 2, name: 'count', args: [first], type: 'int', distinct: true, order: [] };
const PLANS = {
  sort: { kind: 'sort', input: input(0), keys: [{ slot: 0, type: 'string', descending: true, nullsFirst: true }] },
  grouping: { kind: 'aggregate', input: input(0), keys: [{ slot: 0, expression: first }], calls: [], isPartial: false },
  'DISTINCT call': { kind: 'aggregate', input: input(0), keys: [], calls: [counting], isPartial: false },
  'hash join': { ...joining, keys: [{ left: first, right: second }] },
  'cross join': { ...joining, keys: [] },
  'merge join': { ...joining, method: 'merge', type: 'inner', keys: [{ left: constant(1), right: constant(1) }] },
  'IN subquery': {
    kind: 'subquery',
    input: input(0),
    slot: 2,
    subquery: input(1),
    test: { kind: 'any', operator: '=', operand: first, value: second },
    correlation: [],
  },
};

describe.runIf(existsSync(DESCRIPTORS)).each(Object.entries(PLANS))('a spilling %s', (_, plan) => {
  const expectReleased = ({ memory }) =>
    expect([openSpillFiles(), openInputs, memory.usedBytes, memory.spill.usedBytes]).toEqual([0, 0, 0, 0]);

  test('keeps a few nameless files, until its consumer leaves', async () => {
    const context = contextOf(0, { memory: new MemoryBudget(2000, new SpillSpace(directory, Infinity)) });
    let mostFiles = 0;
    context.pace.isDue = () => {
      mostFiles = Math.max(mostFiles, openSpillFiles());
      return false;
    };
    for await (const _ of runPlan(plan, context)) {
      expect(readdirSync(directory)).toEqual([]);
      break;
    }
    expect(mostFiles).toBeGreaterThan(0);
    expect(mostFiles).toBeLessThan(6);
    expectReleased(context);
  });

  test('can be cancelled through its pace', async () => {
    const pace = { isDue: () => openSpillFiles() > 0, pause: () => Promise.reject(new Error('cancelled')) };
    const context = contextOf(0, { memory: new MemoryBudget(2000, new SpillSpace(directory, Infinity)), pace });
    const consume = async () => {
      for await (const _ of runPlan(plan, context));
    };
    await expect(consume()).rejects.toThrow('cancelled');
    expectReleased(context);
  });
});
