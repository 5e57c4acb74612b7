import { syncBuiltinESMExports } from 'node:module';
import v8 from 'node:v8';
import { crc32 } from 'node:zlib';
import { indexKeyOf, rowOfValues } from '@syndrdb/execution';
import {
  ALL_PARTITIONS,
  compareKeys,
  DOCUMENT_ID_FIELD,
  deleteRecord,
  encodeDocument,
  encodeDocumentId,
  encodeKeyValue,
  keyAfterPrefix,
  keySpace,
  partitionOf,
  prefixRange,
  putRecord,
  rowsOfBatch,
} from '@syndrdb/model';
import fc from 'fast-check';
import { open } from 'lmdb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { NEVER, openNode } from './storage.fixture.ts';

const [NUMBER, TEXT] = [
  { id: 3, name: 'number', type: 'int', absentValue: null },
  { id: 4, name: 'text', type: 'string', absentValue: null },
];
const SPACE = keySpace(1, 1);
const columnOf = ({ id, type }, descending = false) => ({ expression: { kind: 'column', slot: id, type }, descending });
const IS_POSITIVE = {
  kind: 'compare',
  type: 'bool',
  operator: '>',
  left: columnOf(NUMBER).expression,
  right: { kind: 'constant', type: 'int', value: 0 },
};
const INDEX_SHAPES = [
  { columns: [columnOf(NUMBER)] },
  { columns: [columnOf(TEXT), columnOf(NUMBER, true)] },
  { columns: [columnOf(TEXT, true)], where: IS_POSITIVE },
];

const bundleWith = (indexes) => ({
  kind: 'bundle',
  databaseId: 1,
  id: 1,
  name: 'b',
  fields: [NUMBER, TEXT],
  indexes,
  triggers: [],
});
const idOf = (number) => `${number.toString(16).padStart(8, '0')}-0000-7000-8000-000000000000`;
const keyOf = (id) => SPACE + encodeDocumentId(id);
const put = (values) => ({ key: keyOf(values[0]), value: encodeDocument([NUMBER, TEXT], values) });
const document = (number, value, text) => Object.assign([idOf(number)], { 3: value, 4: text });

async function scan(
  storage,
  version,
  { fields = [DOCUMENT_ID_FIELD, NUMBER, TEXT], ranges, hiddenKeys = [], partitions = ALL_PARTITIONS, ...how } = {},
) {
  const plan = {
    kind: 'scan',
    databaseId: 1,
    bundleId: 1,
    reverse: false,
    columns: fields.map((field) => ({ slot: field.id, field })),
    ...how,
  };
  const rows = [];
  for await (const batch of storage.runFragment(
    { version, partitions, plan, parameters: [], ranges, hiddenKeys },
    NEVER,
  )) {
    rows.push(
      ...rowsOfBatch(
        fields.map(({ id }) => id),
        batch,
      ),
    );
  }
  return rows;
}

const numbers = fc.constantFrom(null, -1, 0, 1, 2, 3, 2n ** 60n);
// The long ones are cut short in an index, and differ only after the cut.
const texts = fc.constantFrom(
  null,
  '',
  'a',
  'é',
  ...[498, 500, 501, 503, 600].flatMap((length) => ['a', 'b'].map((end) => 'x'.repeat(length) + end)),
);
const writes = fc.array(fc.record({ id: fc.nat(80), values: fc.option(fc.tuple(numbers, texts), { freq: 4 }) }), {
  minLength: 1,
  maxLength: 25,
});
const reads = fc.record({
  age: fc.nat(6),
  bounds: fc.tuple(fc.nat(80), fc.nat(80), fc.tuple(numbers, texts), fc.tuple(numbers, texts)),
  reverse: fc.boolean(),
  tiesDescend: fc.boolean(),
  isRanged: fc.boolean(),
  hidden: fc.array(fc.nat(80), { maxLength: 3 }),
  partitionStep: fc.constantFrom(1, 1, 2),
  expectedRows: fc.constantFrom(undefined, 1, 3),
  fields: fc.subarray([NUMBER, TEXT]),
});
const steps = fc.oneof(
  { weight: 6, arbitrary: fc.record({ write: writes }) },
  { weight: 6, arbitrary: fc.record({ read: reads }) },
  { weight: 2, arbitrary: fc.record({ toggleIndex: fc.nat(INDEX_SHAPES.length - 1) }) },
  { weight: 2, arbitrary: fc.constant({ checkpoint: true }) },
  { weight: 1, arbitrary: fc.constant({ reopen: true }) },
);

/** Reads by every path, and compares each with what the plain map of documents says. */
async function checkRead(storage, { version, documents, indexes }, read) {
  const { bounds, reverse, isRanged, expectedRows } = read;
  const fields = [DOCUMENT_ID_FIELD, ...read.fields];
  const hiddenKeys = read.hidden.map((number) => keyOf(idOf(number)));
  const partitions = ALL_PARTITIONS.filter((partition) => partition % read.partitionStep === 0);
  const visible = [...documents.values()].filter(
    ([id]) => !hiddenKeys.includes(keyOf(id)) && partitions.includes(partitionOf(keyOf(id))),
  );
  const check = async (how, sortKeyOf, edges) => {
    const [low, high] = edges?.sort(compareKeys) ?? [];
    const ranges = edges && [{ start: low, end: keyAfterPrefix(high) }];
    const expected = visible
      .map((values) => ({ values, key: sortKeyOf(values) }))
      .filter(({ key }) => key !== undefined && (!ranges || (ranges[0].start <= key && key < ranges[0].end)))
      .sort(
        (left, right) =>
          compareKeys(left.key, right.key) * (how.reverse ? -1 : 1) ||
          compareKeys(left.values[0], right.values[0]) * (how.tiesDescend ? -1 : 1),
      );
    const rows = await scan(storage, version, { fields, hiddenKeys, partitions, ranges, ...how });
    expect(rows).toEqual(expected.map(({ values }) => fields.map(({ id }) => values[id])));
  };
  await check({}, ([id]) => keyOf(id));
  await check(
    { reverse, expectedRows },
    ([id]) => keyOf(id),
    isRanged ? bounds.slice(0, 2).map((number) => keyOf(idOf(number))) : [SPACE, SPACE],
  );
  for (const index of indexes) {
    const [{ expression, descending }] = index.columns;
    const edge = ([number, text]) =>
      keySpace(1, index.id) + encodeKeyValue(expression.type === 'int' ? number : text, expression.type, descending);
    await check(
      { indexId: index.id, reverse, tiesDescend: read.tiesDescend, expectedRows },
      (values) => indexKeyOf(1, index, rowOfValues(values)),
      isRanged ? bounds.slice(2).map(edge) : undefined,
    );
  }
}

test('pages, the cold path and indexes agree with a model while writes, checkpoints and old snapshots interleave', async () => {
  const run = async (script, pageCacheSizeMB) => {
    const node = await openNode({ pageCacheSizeMB });
    let lastIndexId = 1;
    let states = [{ version: await node.commit([putRecord(bundleWith([]))]), documents: new Map(), indexes: [] }];
    try {
      for (const step of script) {
        const latest = states[0];
        if (step.write) {
          const changes = new Map(step.write.map(({ id, values }) => [idOf(id), values && document(id, ...values)]));
          const version = await node.commit(
            [...changes].map(([id, values]) => (values ? put(values) : { key: keyOf(id), value: null })),
          );
          states.unshift({
            ...latest,
            version,
            documents: new Map([...new Map([...latest.documents, ...changes])].filter(([, values]) => values)),
          });
        } else if (step.toggleIndex !== undefined) {
          const others = latest.indexes.filter(({ name }) => name !== step.toggleIndex);
          const added = { ...INDEX_SHAPES[step.toggleIndex], id: ++lastIndexId, name: step.toggleIndex };
          const indexes = others.length < latest.indexes.length ? others : [...others, added];
          states.unshift({ ...latest, indexes, version: await node.commit([putRecord(bundleWith(indexes))]) });
        } else if (step.read) await checkRead(node.storage, states[step.read.age % states.length], step.read);
        else if (step.checkpoint) await node.storage.checkpoint(latest.version, NEVER);
        else {
          await node.reopen();
          states = [latest];
        }
      }
      expect(node.storage.status().documents).toBe(states[0].documents.size);
    } finally {
      await node.dispose();
    }
  };
  // The middle size holds only a few pages, so they are evicted all the time.
  const cacheSizes = fc.constantFrom(256, 256, 0.004, 0);
  await fc.assert(fc.asyncProperty(fc.array(steps, { minLength: 30, maxLength: 70 }), cacheSizes, run), {
    seed: 1776,
    numRuns: 25,
    endOnFailure: true,
  });
});

async function nodeWith(documentCount, overrides) {
  const node = await openNode(overrides);
  onTestFinished(node.dispose);
  const documents = Array.from({ length: documentCount }, (_, number) =>
    document(number, number % 3, `text ${number}`),
  );
  return { node, documents, version: await node.commit([putRecord(bundleWith([])), ...documents.map(put)]) };
}

test('a small heap bounds the page cache, whatever its setting', async () => {
  const { node, version } = await nodeWith(2000, { pageCacheSizeMB: 256 });
  const cachedBytes = async () => {
    expect(await scan(node.storage, version)).toHaveLength(2000);
    return node.gauge('syndrdb_page_cache_bytes');
  };
  const wholeBytes = await cachedBytes();
  const smallHeap = vi.spyOn(v8, 'getHeapStatistics').mockReturnValue({ heap_size_limit: 2 * wholeBytes });
  syncBuiltinESMExports();
  await node.reopen().finally(() => {
    smallHeap.mockRestore();
    syncBuiltinESMExports();
  });
  // A sixth of that heap is a third of the pages' size, and typed arrays lie outside it.
  expect(await cachedBytes()).toSatisfy((bytes) => bytes > wholeBytes / 4 && bytes < 0.6 * wholeBytes);
});

test('an index built across checkpoints, a restart and writes is right, also for snapshots from during the build', async () => {
  const { node, documents } = await nodeWith(20_000, { memtableSizeMB: 1 });
  const index = { ...INDEX_SHAPES[0], id: 2 };
  await node.commit([putRecord(bundleWith([index]))]);
  await node.reopen();
  const during = await node.commit([put(document(19_999, 0, 'changed'))]);
  const after = await node.commit([put(document(0, 2, 'changed'))]);
  const ranges = [prefixRange(keySpace(1, 2) + encodeKeyValue(0, 'int'), true)];
  const zeros = async (version) =>
    (await scan(node.storage, version, { indexId: 2, ranges, reverse: true })).map(([id]) => id);
  const expected = [...documents.filter((values) => values[3] === 0).map(([id]) => id), idOf(19_999)];
  expect(await zeros(during)).toEqual(expected);
  expect(await zeros(after)).toEqual(expected.slice(1));
});

test('a replaced snapshot expires unless it is listed as in use', async () => {
  const { node, version: listed } = await nodeWith(1);
  const versions = [];
  for (const number of [1, 2]) {
    versions.push(await node.commit([put(document(number, 0, ''))]));
    await node.storage.checkpoint(versions.at(-1), NEVER);
  }
  for (let tick = 0; tick < 10; tick++) {
    await node.storage.retainSnapshots([listed]);
    node.tick();
  }
  expect(await scan(node.storage, listed)).toHaveLength(1);
  await expect(scan(node.storage, versions[0])).rejects.toMatchObject({ code: 'ERR_SNAPSHOT_TOO_OLD' });
  expect(await scan(node.storage, versions[1])).toHaveLength(3);
});

test('a sample of stored documents spans the bundle', async () => {
  const { node, version } = await nodeWith(20_000);
  await node.reopen();
  const sample = await node.storage.sampleBundle(
    { version, partitions: ALL_PARTITIONS, databaseId: 1, bundleId: 1 },
    100,
    NEVER,
  );
  const numbers = sample.documents.map((bytes) => Number(/text (\d+)/.exec(bytes.toString())[1]));
  expect(sample.documentCount).toBe(20_000);
  expect(new Set(numbers.map((number) => Math.floor(number / 2000))).size).toBe(10);
});

test('a checkpoint may end while a large commit is being applied', async () => {
  const { node } = await nodeWith(1);
  const documents = Array.from({ length: 60_000 }, (_, number) => put(document(number, number, 'text')));
  // With time for the last commit to expire, the checkpoint closes the reader before it at once.
  for (let count = 0; count < 7; count++) node.tick();
  const checkpoint = node.storage.checkpoint(0, NEVER);
  await new Promise(setImmediate);
  const version = await node.commit(documents);
  await checkpoint;
  expect(await scan(node.storage, version)).toHaveLength(60_000);
});

test('while a large commit is applied, other bundles can be read at its version and later, until one is written', async () => {
  const { node } = await nodeWith(0);
  const inOther = (values) => ({ ...put(values), key: keySpace(1, 9) + encodeDocumentId(values[0]) });
  const before = await node.commit([
    putRecord({ ...bundleWith([]), id: 9, name: 'other' }),
    inOther(document(0, 0, 'old')),
  ]);
  const many = Array.from({ length: 60_000 }, (_, number) => put(document(number, number, 'a')));
  for (const mutations of [many, [put(document(0, 0, 'b'))], [inOther(document(0, 0, 'new'))]])
    void node.commit(mutations);
  const read = async (version, bundleId) => ({
    rows: await scan(node.storage, version, {
      bundleId,
      fields: [TEXT],
      ranges: [prefixRange(keySpace(1, bundleId) + encodeDocumentId(idOf(0)), true)],
    }),
    hasWaited: node.storage.status().appliedVersion > before,
  });
  expect(
    await Promise.all([read(before + 1, 9), read(before + 2, 9), read(before + 3, 9), read(before + 1, 1)]),
  ).toEqual([
    { rows: [['old']], hasWaited: false },
    { rows: [['old']], hasWaited: false },
    { rows: [['new']], hasWaited: true },
    { rows: [['a']], hasWaited: true },
  ]);
});

test('documents larger than a piece of a checkpoint are stored whole, among small ones', async () => {
  const { node } = await nodeWith(0);
  const texts = ['a', 'b'.repeat(3_000_000), 'c'.repeat(700_000), 'd'.repeat(700_000), 'e'];
  const version = await node.commit(texts.map((text, number) => put(document(number, number, text))));
  await node.reopen();
  expect((await scan(node.storage, version, { fields: [TEXT] })).flat().join() === texts.join()).toBe(true);
});

/** Runs `work` on the node's store while the node is closed. */
async function withStore(node, work) {
  await node.storage.close();
  const db = open({ path: `${node.directory}/data.mdb`, noSubdir: true, keyEncoding: 'binary', encoding: 'binary' });
  await work(db);
  await db.close();
}

test('a dropped bundle leaves no key behind, and stays readable at earlier versions', async () => {
  const { node, version } = await nodeWith(1000);
  await node.storage.vacuum(await node.commit([deleteRecord(bundleWith([]))]), false, NEVER);
  expect(await scan(node.storage, version)).toHaveLength(1000);
  await withStore(node, (db) => expect(db.getKeysCount({ start: Buffer.from(SPACE, 'latin1') })).toBe(0));
  node.storage = await node.open();
});

test('a store of a newer format is refused', async () => {
  const { node } = await nodeWith(1);
  const key = Buffer.from(`${keySpace(0, 0xffff_ffff)}progress`, 'latin1');
  const value = Buffer.from('{"formatVersion":99}....');
  value.writeUInt32LE(crc32(value.subarray(0, -4), crc32(key)), value.length - 4);
  await withStore(node, (db) => db.put(key, value));
  node.storage = { close() {} };
  await expect(node.open()).rejects.toThrow(/format version 99.*run a newer SyndrDB/);
});
