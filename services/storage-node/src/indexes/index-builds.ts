/**
 * The indexes that are not whole on this node. One is being built, from some document on, or it is invalid: its build
 * cannot get past an obstacle. Commits keep both kinds up to date, so a build can go on once the obstacle is gone, and an
 * invalid index is stored as a build that is yet to reach it.
 */
import { type Index, type Key, keySpace } from '@syndrdb/model';
import type { BundleSample, Version } from '@syndrdb/protocol';
import type { EntryMaker } from './index-entries.ts';

const REASON_LENGTH_MAX = 500;

export interface Obstacle {
  readonly reason: string;
  /** The document that has no entry. Without one, the obstacle is a full disk. */
  readonly documentKey?: Key;
}

/** By the key space of each index, the first document key that it has yet to cover. */
export type BuildStarts = [indexSpace: Key, start: Key][];

export class IndexBuilds {
  onInvalid?: (maker: EntryMaker, obstacle: Obstacle) => void;
  readonly #running: Map<Key, Key>;
  readonly #invalid = new Map<Key, Obstacle & { readonly start: Key }>();
  /** For each index built by this process, the first version at which it is whole. Older snapshots do not outlive the process. */
  readonly #readyVersions = new Map<Key, Version>();

  constructor(starts: BuildStarts) {
    this.#running = new Map(starts);
  }

  get starts(): BuildStarts {
    return [...this.#running, ...[...this.#invalid].map(([space, { start }]): [Key, Key] => [space, start])];
  }

  /** Builds take turns, so that a small one is not kept behind a big one. */
  get next(): BuildStarts[number] | undefined {
    return this.#running.entries().next().value;
  }

  get runningCount(): number {
    return this.#running.size;
  }

  get invalidCount(): number {
    return this.#invalid.size;
  }

  isRunning(indexSpace: Key): boolean {
    return this.#running.has(indexSpace);
  }

  isWholeAt(indexSpace: Key, version: Version): boolean {
    return version >= (this.#readyVersions.get(indexSpace) ?? 0);
  }

  isWhole(indexSpace: Key): boolean {
    return !this.#invalid.has(indexSpace) && !this.#running.has(indexSpace);
  }

  stateOf(databaseId: number, indexes: readonly Index[]): Pick<BundleSample, 'invalidIndexes' | 'isBuilding'> {
    const invalidIndexes = indexes.flatMap(({ id }) => {
      const obstacle = this.#invalid.get(keySpace(databaseId, id));
      return obstacle ? { id, reason: obstacle.reason } : [];
    });
    return { invalidIndexes, isBuilding: indexes.some(({ id }) => this.#running.has(keySpace(databaseId, id))) };
  }

  /** It goes behind the others. */
  continueFrom(indexSpace: Key, start: Key): void {
    this.#running.delete(indexSpace);
    this.#running.set(indexSpace, start);
  }

  advance(indexSpace: Key, start: Key): void {
    this.#running.set(indexSpace, start);
  }

  finish(indexSpace: Key, version: Version): void {
    this.#running.delete(indexSpace);
    this.#readyVersions.set(indexSpace, version);
  }

  /** The entries before `key` are as good as they were. Only the first obstacle is kept: a later build finds the next. */
  invalidate(maker: EntryMaker, key: Key, { reason, documentKey }: Obstacle): void {
    const indexSpace = maker.space;
    const known = this.#invalid.get(indexSpace);
    const pending = known?.start ?? this.#running.get(indexSpace) ?? key;
    const obstacle = known ?? { reason: reason.slice(0, REASON_LENGTH_MAX), documentKey };
    this.#running.delete(indexSpace);
    this.#invalid.set(indexSpace, { ...obstacle, start: pending < key ? pending : key });
    if (!known) this.onInvalid?.(maker, obstacle);
  }

  /** Builds again the indexes whose obstacle was this document; without one, those that waited for room on the disk. */
  resume(documentKey?: Key): void {
    if (this.#invalid.size === 0) return;
    for (const [space, obstacle] of this.#invalid) {
      if (obstacle.documentKey !== documentKey) continue;
      this.#invalid.delete(space);
      this.#running.set(space, obstacle.start);
    }
  }

  drop(indexSpace: Key): void {
    // A snapshot from before the drop may still ask for a half-built index, which must then never count as whole.
    if (this.#running.delete(indexSpace) || this.#invalid.delete(indexSpace))
      this.#readyVersions.set(indexSpace, Number.POSITIVE_INFINITY);
  }

  forgetVersions(): void {
    this.#readyVersions.clear();
  }
}
