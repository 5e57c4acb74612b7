import { expect, test } from 'vitest';
import { Catalog, genesisMutations } from './catalog.ts';
import { deleteRecord, putRecord } from './encoding.ts';

const genesis = Catalog.EMPTY.with(genesisMutations(0, () => ['a']));
const other = { kind: 'database', id: 2, name: 'other', createdAtMs: 0, nextObjectId: 2 };
const bundle = {
  kind: 'bundle',
  databaseId: 2,
  id: 1,
  name: 'b',
  fields: [{ id: 3, type: 'int', absentValue: 2n ** 62n + 1n }],
};

test('a record comes back whole, with its 64-bit integers', () => {
  expect(
    genesis
      .with([putRecord(other), putRecord(bundle)])
      .schemaNamed('other')
      .bundlesByName.get('b'),
  ).toEqual(bundle);
});

test('a change leaves the old catalog as it was, and shares the databases that it does not touch', () => {
  const changed = genesis.with([putRecord(other), putRecord(bundle)]);
  expect(genesis.schemaNamed('other')).toBeUndefined();
  expect(changed.schemaNamed('primary')).toBe(genesis.schemaNamed('primary'));
  expect(changed.replacedBy(changed.entries())).toBe(changed);
  expect(changed.replacedBy(genesis.entries()).entries()).toEqual(genesis.entries());
  expect(changed.with([deleteRecord(other), deleteRecord(bundle)]).schemaNamed('other')).toBeUndefined();
});
