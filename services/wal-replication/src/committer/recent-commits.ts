import type { Version } from '@syndrdb/protocol';

const GENERATION_COMMITS = 100_000;

/** The ids of recent commits, so that one which is sent again is answered and not run twice. */
export class RecentCommits {
  /** Every commit after this version is known. */
  floor: Version;
  #current = new Map<string, Version>();
  #previous = new Map<string, Version>();
  #previousEnd: Version;

  constructor(floor: Version) {
    this.floor = floor;
    this.#previousEnd = floor;
  }

  versionOf(id: string): Version | undefined {
    return this.#current.get(id) ?? this.#previous.get(id);
  }

  add(id: string, version: Version): void {
    if (this.#current.set(id, version).size < GENERATION_COMMITS) return;
    [this.floor, this.#previousEnd] = [this.#previousEnd, version];
    [this.#previous, this.#current] = [this.#current, new Map()];
  }
}
