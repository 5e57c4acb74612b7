import { expect, test } from 'vitest';
import { forSeeds } from '../data.fixture.ts';
import { KeyTable } from './key-table.ts';

test('keys are numbered in order of appearance, however they are spread', () =>
  forSeeds(60, (dice) => {
    let counter = 0;
    const sources = [
      () => counter++,
      () => dice.below(9000),
      () => dice.below(300) - 150,
      () => dice.below(5000) * 2 ** 31,
      () => (dice.below(9) === 0 ? dice.below(999) / 8 : dice.below(3000)),
    ];
    const columns = dice.list(1 + dice.below(3), () => dice.pick(sources));
    const table = new KeyTable(columns.map(() => 'float'));
    const known = new Map();
    for (let round = 0; round < 6; round++) {
      const rows = dice.list(1000, () => columns.map((next) => next()));
      const keys = columns.map((_, position) => dice.vector(rows.map((row) => row[position])));
      expect(table.find(keys, rows.length).join()).toBe(rows.map((row) => known.get(row.join()) ?? -1).join());
      for (const row of rows) if (!known.has(row.join())) known.set(row.join(), known.size);
      expect(table.intern(keys, rows.length).join()).toBe(rows.map((row) => known.get(row.join())).join());
    }
  }));
