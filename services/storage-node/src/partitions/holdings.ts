/** Which partitions this node has, and at which versions. It answers for one only at a version at which it had all of it. */
import { ALL_PARTITIONS, type Key, type PlacementRecord } from '@syndrdb/model';
import type { Version } from '@syndrdb/protocol';

/** Partitions being filled from another node. Commits are applied to them meanwhile, and what those wrote is not copied over. */
export interface Copy {
  readonly partitions: ReadonlySet<number>;
  readonly writtenKeys: Set<Key>;
}

const WRITTEN_KEYS_MAX = 2_000_000;

export class Holdings {
  /** By partition, the version from which it has been whole; null if it is not. */
  readonly validFrom: (Version | null)[];
  /** Whether documents may be left of partitions that are neither whole nor being copied. */
  mayHaveStrays = true;
  #copy?: Copy;
  #allFrom?: Version;
  /** Partitions that were given up stay readable at the versions before that. */
  readonly #former = new Map<number, { readonly from: Version; readonly until: Version }>();

  constructor(validFrom: (Version | null)[] = ALL_PARTITIONS.map(() => null)) {
    this.validFrom = validFrom;
  }

  get copy(): Copy | undefined {
    return this.#copy;
  }

  whole(): number[] {
    return ALL_PARTITIONS.filter((partition) => this.validFrom[partition] !== null);
  }

  /** Whether commits to it are applied. */
  keeps(partition: number): boolean {
    return this.validFrom[partition] !== null || this.#copy?.partitions.has(partition) === true;
  }

  /** Spares the only node of a server a look at each partition, for each request. */
  hasAllAt(version: Version): boolean {
    this.#allFrom ??= Math.max(...this.validFrom.map((from) => from ?? Number.POSITIVE_INFINITY));
    return version >= this.#allFrom;
  }

  isValidAt(partition: number, version: Version): boolean {
    if (version >= (this.validFrom[partition] ?? Number.POSITIVE_INFINITY)) return true;
    const former = this.#former.get(partition);
    return former !== undefined && former.from <= version && version < former.until;
  }

  /** At genesis every partition is empty, and so whole wherever it is placed. */
  follow({ partitions }: PlacementRecord, nodeId: string, version: Version, isGenesis: boolean): void {
    this.#allFrom = undefined;
    for (const [partition, { holders, receivers }] of partitions.entries()) {
      const from = this.validFrom[partition];
      if (holders.includes(nodeId) || receivers.includes(nodeId)) {
        if (isGenesis) this.validFrom[partition] = version;
      } else if (from !== null) {
        this.#former.set(partition, { from, until: version });
        this.validFrom[partition] = null;
        this.mayHaveStrays = true;
      } else if (this.#copy?.partitions.has(partition)) this.abandonCopy();
    }
  }

  beginCopy(partitions: readonly number[]): Copy {
    this.#copy = { partitions: new Set(partitions), writtenKeys: new Set() };
    return this.#copy;
  }

  /** A copy that is outrun by commits is given up, to be tried again. */
  noteWritten(key: Key, partition: number): void {
    if (!this.#copy?.partitions.has(partition)) return;
    if (this.#copy.writtenKeys.add(key).size > WRITTEN_KEYS_MAX) this.abandonCopy();
  }

  finishCopy(validFrom: Version): void {
    for (const partition of this.#copy?.partitions ?? []) this.validFrom[partition] = validFrom;
    this.#copy = undefined;
  }

  abandonCopy(): void {
    this.mayHaveStrays ||= this.#copy !== undefined;
    this.#copy = undefined;
  }

  clear(): void {
    this.#allFrom = undefined;
    this.abandonCopy();
    this.validFrom.fill(null);
    this.#former.clear();
  }
}
