/** Reads a whole store that no server is using, and checks each entry's checksum and what it holds twice: documents, index entries and counts. */
import { crc32 } from 'node:zlib';
import {
  ALL_PARTITIONS,
  allFieldsOf,
  type BundleRecord,
  documentIdOf,
  FieldReader,
  finish,
  type Key,
  keySpace,
  PARTITION_COUNT,
  partitionOf,
  prefixRange,
} from '@syndrdb/model';
import { hasCode, type LogPosition } from '@syndrdb/protocol';
import { type Entry, EntryFailure, EntryMaker, finished } from '../indexes/index-entries.ts';
import { NodeState, readCatalog } from './node-state.ts';
import { Store } from './store.ts';
import type { StoreReader, Visitor } from './store-reader.ts';

const FAULTS_MAX = 100;

export interface StoreReport {
  readonly position?: LogPosition;
  readonly faults: readonly string[];
  readonly documentCount: number;
  readonly entryCount: number;
  /** Of the documents of each partition that the node has whole. Copies at one version must agree. */
  readonly checksums: ReadonlyMap<number, number>;
}

class StoreCheck {
  readonly faults: string[] = [];
  readonly checksums = new Uint32Array(PARTITION_COUNT);
  readonly state: NodeState;
  documentCount = 0;
  entryCount = 0;
  readonly #reader: StoreReader;

  constructor(reader: StoreReader, path: string) {
    this.#reader = reader;
    this.state = new NodeState(reader, path);
  }

  checkBundle(bundle: BundleRecord): void {
    const space = keySpace(bundle.databaseId, bundle.id);
    const fields = new FieldReader(allFieldsOf(bundle));
    const indexes = bundle.indexes
      .map((index) => ({ name: index.name, maker: EntryMaker.of(bundle, index), foundCount: 0 }))
      .filter(({ maker }) => !this.state.builds.isRunning(maker.space));
    const note = (fault: string): void => {
      if (this.faults.length < FAULTS_MAX) this.faults.push(`bundle '${bundle.name}': ${fault}`);
    };
    const counts = new Float64Array(PARTITION_COUNT);
    const onDamage = (key: Key): boolean => {
      counts[partitionOf(key)]++;
      note(`document ${documentIdOf(key)} does not match its checksum`);
      return true;
    };
    const checkDocument: Visitor = (key, value) => {
      const partition = partitionOf(key);
      counts[partition]++;
      this.checksums[partition] = crc32(value, crc32(key, this.checksums[partition]));
      let entries: Entry[] = [];
      try {
        if (value.readInt32LE(0) !== value.length) throw new Error('its length is wrong');
        fields.read(value);
        entries = indexes.map(({ maker }) => finish(finished(maker.entry(key, value))));
      } catch (error) {
        note(`document ${documentIdOf(key)} cannot be read: ${(error as Error).message}`);
      }
      for (const [at, entry] of entries.entries()) {
        if (entry instanceof EntryFailure) note(`index '${indexes[at].name}' is invalid: ${entry.reason}`);
        else if (entry && this.#has(entry)) indexes[at].foundCount++;
        else if (entry) note(`index '${indexes[at].name}' lacks document ${documentIdOf(key)}`);
      }
      this.documentCount++;
      return true;
    };
    this.#reader.scan(prefixRange(space), false, checkDocument, onDamage);
    if (ALL_PARTITIONS.some((partition) => counts[partition] !== this.state.countIn(space, [partition])))
      note('its documents are not as many as were counted');
    for (const { name, maker, foundCount } of indexes) {
      let count = 0;
      const onDamagedEntry = (): boolean => {
        note(`an entry of index '${name}' does not match its checksum`);
        return true;
      };
      this.#reader.scan(prefixRange(maker.space), false, () => ++count > 0, onDamagedEntry);
      if (count > foundCount) note(`index '${name}' has entries of no document: ${count - foundCount}`);
      this.entryCount += count;
    }
  }

  /** A damaged entry counts as absent. */
  #has(entry: Key): boolean {
    try {
      return this.#reader.get(entry) !== undefined;
    } catch (error) {
      if (hasCode(error, 'ERR_DATA_DAMAGED')) return false;
      throw error;
    }
  }
}

export function checkStore(store: Store): StoreReport {
  const reader = store.openReader();
  try {
    const check = new StoreCheck(reader, store.path);
    for (const { bundlesById } of readCatalog(reader).schemas.values())
      for (const bundle of bundlesById.values()) check.checkBundle(bundle);
    const { state, faults, documentCount, entryCount } = check;
    const checksums = new Map(state.holdings.whole().map((partition) => [partition, check.checksums[partition]]));
    return { position: state.position, faults, documentCount, entryCount, checksums };
  } finally {
    reader.close();
  }
}

export async function checkStoreIn(directory: string): Promise<StoreReport> {
  // Its writer can fail only in a write, and there is none.
  const store = new Store(directory, () => undefined);
  try {
    return checkStore(store);
  } finally {
    await store.close();
  }
}
