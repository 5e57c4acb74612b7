/**
 * Applies logged commits to the memtable: the catalog, this node's documents, and the index entries derived from them.
 * A commit is replayed at every start until it is checkpointed, so nothing in it, or in the documents that it replaces,
 * may make this fail.
 */
import {
  ALL_PARTITIONS,
  type BundleRecord,
  Catalog,
  databaseIdOf,
  idBytesOf,
  isCatalogKey,
  type Key,
  keySpace,
  keySpaceOf,
  type Mutation,
  objectIdOf,
  partitionOf,
  prefixRange,
  Unfinished,
} from '@syndrdb/model';
import type { CommitGroup, Version } from '@syndrdb/protocol';
import type { Pacer } from '@syndrdb/runtime';
import { type Entry, EntryFailure, EntryMaker, finished, NO_VALUE } from './indexes/index-entries.ts';
import type { PageCache } from './pages/page-cache.ts';
import type { History } from './store/history.ts';
import { keySteps } from './store/key-steps.ts';
import { type NodeState, storedCatalogKey } from './store/node-state.ts';
import { DAMAGED, type Snapshot } from './store/snapshot.ts';

/** A bundle, ready for its documents to be applied. */
interface Target {
  readonly space: Key;
  readonly makers: readonly EntryMaker[];
  /** The indexes that may have entries for the documents being replaced, which may be of an older type than a new index's. */
  readonly oldMakers: readonly EntryMaker[];
}

/** What a write replaces, and the index entries of the document before and after it. */
interface Replacement {
  readonly before: 'absent' | 'present' | 'damaged';
  readonly oldEntries: readonly Entry[];
  readonly newEntries: readonly Entry[];
}

function areFinished(entries: readonly (Entry | Unfinished<Entry>)[]): entries is readonly Entry[] {
  return !entries.some((entry) => entry instanceof Unfinished);
}

async function finishAll(entries: readonly (Entry | Unfinished<Entry>)[], pacer: Pacer): Promise<Entry[]> {
  const all: Entry[] = [];
  for (const entry of entries) all.push(await pacer.finish(finished(entry)));
  return all;
}

function bundleAt(catalog: Catalog, key: Key): BundleRecord | undefined {
  return catalog.schemas.get(databaseIdOf(key))?.bundlesById.get(objectIdOf(key));
}

function isRetyped(before: BundleRecord, after: BundleRecord): boolean {
  return before.fields.some(({ id, type }) => after.fields.some((field) => field.id === id && field.type !== type));
}

export class Applier {
  readonly #nodeId: string;
  readonly #history: History;
  readonly #state: NodeState;
  readonly #pages: PageCache;
  /** By their bundle's key space, the ids of replaced documents whose old entries could not be worked out. */
  readonly #unreadIds = new Map<Key, Set<Key>>();
  /** For each bundle, by its key space, the version that last wrote one of its documents since this process began. */
  readonly lastWriteVersions = new Map<Key, Version>();

  constructor(nodeId: string, history: History, state: NodeState, pages: PageCache) {
    this.#nodeId = nodeId;
    this.#history = history;
    this.#state = state;
    this.#pages = pages;
  }

  /** Nothing of it can be read until it is whole. No checkpoint may begin meanwhile, nor background work run. */
  async apply({ clusterId, version, checksum, commits, isCatalogOnly }: CommitGroup, pacer: Pacer): Promise<void> {
    let latest = this.#history.latest();
    const { holdings } = this.#state;
    let { catalog } = latest;
    if (isCatalogOnly) catalog = this.#startAfresh(catalog, commits[0].mutations, version);
    for (const { mutations, version: commitVersion } of isCatalogOnly ? [] : commits) {
      const before = catalog;
      const records = mutations.filter(({ key }) => isCatalogKey(key));
      if (records.length > 0) catalog = this.#applyRecords(before, records, version);
      if (catalog.placement !== before.placement)
        holdings.follow(catalog.placement, this.#nodeId, version, commitVersion === 1);
      let target: Target | undefined;
      for (const mutation of mutations) {
        if (pacer.isDue()) {
          await pacer.pause();
          // A checkpoint may have ended meanwhile, and closed the reader of the one before.
          latest = this.#history.latest();
        }
        if (!target || !mutation.key.startsWith(target.space)) target = this.#targetOf(mutation.key, before, catalog);
        if (!target) continue;
        const partition = partitionOf(mutation.key);
        const slow = holdings.keeps(partition) && this.#applyDocument(mutation, target, latest, version, pacer);
        if (slow) {
          await slow;
          latest = this.#history.latest();
        }
        holdings.noteWritten(mutation.key, partition);
      }
      if (this.#unreadIds.size > 0) {
        await this.#removeStaleEntries(catalog, version, pacer);
        latest = this.#history.latest();
      }
    }
    this.#state.position = { clusterId, version, checksum };
    this.#history.publish(version, catalog);
  }

  /** Adds the documents of a partition that is moving here, or removes those of one that has left. Only between commits. */
  async applyLocally(mutations: readonly Mutation[], pacer: Pacer): Promise<void> {
    const { catalog } = this.#history.latest();
    const version = this.#history.takeLocalVersion();
    let target: Target | undefined;
    for (const mutation of mutations) {
      if (pacer.isDue()) await pacer.pause();
      if (!target || !mutation.key.startsWith(target.space)) target = this.#targetOf(mutation.key, catalog, catalog);
      if (target) await this.#applyDocument(mutation, target, this.#history.latest(), version, pacer);
    }
    await this.#removeStaleEntries(catalog, version, pacer);
  }

  /** Whatever the node has is from before a gap in what it knows, so it is all dropped. */
  #startAfresh(old: Catalog, entries: readonly Mutation[], version: Version): Catalog {
    this.#applyRecords(
      old,
      old.entries().map(({ key }) => ({ key, value: null })),
      version,
    );
    this.#state.holdings.clear();
    this.#state.builds.forgetVersions();
    this.#history.forgetBefore(version);
    return this.#applyRecords(Catalog.EMPTY, entries, version);
  }

  #targetOf(key: Key, before: Catalog, after: Catalog): Target | undefined {
    const bundle = bundleAt(after, key);
    if (!bundle) return undefined;
    const oldIndexes = bundleAt(before, key)?.indexes ?? [];
    const makers = bundle.indexes.map((index) => EntryMaker.of(bundle, index));
    const oldMakers =
      oldIndexes === bundle.indexes
        ? makers
        : makers.filter((_, position) => oldIndexes.some(({ id }) => id === bundle.indexes[position].id));
    return { space: keySpaceOf(key), makers, oldMakers };
  }

  /** Only a document whose entries are slow to compute makes a promise. */
  #applyDocument(
    mutation: Mutation,
    target: Target,
    latest: Snapshot,
    version: Version,
    pacer: Pacer,
  ): Promise<void> | undefined {
    const { key, value } = mutation;
    const old = latest.getOrDamaged(key);
    const oldEntries = old && old !== DAMAGED ? target.oldMakers.map((maker) => maker.entry(key, old)) : [];
    const newEntries = value ? target.makers.map((maker) => maker.entry(key, value)) : [];
    const before = old === DAMAGED ? 'damaged' : old ? 'present' : 'absent';
    if (areFinished(oldEntries) && areFinished(newEntries))
      return void this.#write(mutation, target, { before, oldEntries, newEntries }, version);
    return (async () => {
      const entries = {
        oldEntries: await finishAll(oldEntries, pacer),
        newEntries: await finishAll(newEntries, pacer),
      };
      this.#write(mutation, target, { before, ...entries }, version);
    })();
  }

  #write(
    { key, value }: Mutation,
    { space, makers, oldMakers }: Target,
    { before, oldEntries, newEntries }: Replacement,
    version: Version,
  ): void {
    const { memtable } = this.#history;
    const { builds, damagedBundles } = this.#state;
    // Damage seldom keeps to one document.
    if (before === 'damaged') damagedBundles.add(space);
    // Where an index that is whole fails on the old document, an earlier release made an entry for it.
    const isLost = (entry: Entry, at: number): boolean =>
      entry instanceof EntryFailure && builds.isWhole(oldMakers[at].space);
    if (before === 'damaged' || oldEntries.some(isLost))
      this.#unreadIds.set(space, (this.#unreadIds.get(space) ?? new Set<Key>()).add(idBytesOf(key)));
    builds.resume(key);
    for (const entry of oldEntries)
      if (typeof entry === 'string' && !newEntries.includes(entry)) memtable.put(entry, null, version);
    for (let position = 0; position < newEntries.length; position++) {
      const entry = newEntries[position];
      if (entry instanceof EntryFailure)
        builds.invalidate(makers[position], key, { reason: entry.reason, documentKey: key });
      else if (entry && !oldEntries.includes(entry)) memtable.put(entry, NO_VALUE, version);
    }
    memtable.put(key, value, version);
    if ((before === 'absent') !== !value) this.#state.addToCount(space, partitionOf(key), value ? 1 : -1);
    this.#pages.noteWrite(space, { key, value, version });
    this.lastWriteVersions.set(space, version);
  }

  /** An entry ends with its document's id, so without the old values it takes a search of each index to find them. */
  async #removeStaleEntries(catalog: Catalog, version: Version, pacer: Pacer): Promise<void> {
    const history = this.#history;
    for (const [space, ids] of this.#unreadIds) {
      for (const maker of this.#targetOf(space, catalog, catalog)?.makers ?? []) {
        for (const { keys } of keySteps(() => history.latest(), prefixRange(maker.space))) {
          for (const entry of keys.filter((key) => ids.has(idBytesOf(key)))) {
            const key = space + idBytesOf(entry);
            const document = history.latest().get(key);
            const current = document && (await pacer.finish(finished(maker.entry(key, document))));
            if (current !== entry) history.memtable.put(entry, null, version);
          }
          if (pacer.isDue()) await pacer.pause();
        }
      }
    }
    this.#unreadIds.clear();
  }

  #applyRecords(before: Catalog, records: readonly Mutation[], version: Version): Catalog {
    const after = before.with(records);
    for (const { key, value } of records) {
      this.#history.memtable.put(storedCatalogKey(key), value, version);
      const [old, current] = [before.record(key), after.record(key)];
      if (old?.kind === 'bundle' || current?.kind === 'bundle') {
        this.#applyDefinition(old as BundleRecord | undefined, current as BundleRecord | undefined, version);
      }
    }
    return after;
  }

  #applyDefinition(before: BundleRecord | undefined, after: BundleRecord | undefined, version: Version): void {
    if (!before) return;
    const spaceOf = ({ id }: { id: number }): Key => keySpace(before.databaseId, id);
    const space = spaceOf(before);
    const [oldSpaces, newSpaces] = [before.indexes.map(spaceOf), after?.indexes.map(spaceOf) ?? []];
    for (const dropped of oldSpaces.filter((one) => !newSpaces.includes(one))) this.#state.drop(dropped);
    if (this.#state.countIn(space, ALL_PARTITIONS) > 0) {
      for (const added of newSpaces.filter((one) => !oldSpaces.includes(one)))
        this.#state.builds.continueFrom(added, space);
    }
    if (!after || isRetyped(before, after)) this.#pages.forget(space, version);
    if (after) return;
    this.#state.drop(space);
    this.lastWriteVersions.delete(space);
  }
}
