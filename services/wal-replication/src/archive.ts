/** Old parts of the log, compressed, for restoring to a point in time. Each file is records, in zstd frames. */
import { join } from 'node:path';

import { LOAD_ID_PREFIX, type Version } from '@syndrdb/protocol';
import { decodeCommits, encodeRecord, type LogRecord } from '@syndrdb/protocol/log';
import {
  type Clock,
  compressFrames,
  decompressFrames,
  type Logger,
  MEBIBYTE,
  reserveBytesOf,
  type Settings,
} from '@syndrdb/runtime';
import type { Disk, FileEntry } from './segments/disk.ts';
import { recordsIn, versionInName } from './segments/segment-files.ts';

const FILE_NAME = /^(\d{16})-(\d{16})\.log\.zst$/;
const SUFFIX = '.log.zst';
const PARTIAL_SUFFIX = '.partial';
const HOUR_MS = 3_600_000;
/**
 * The archive stops growing when less than this share of a reserve is free. Commits get that far only while they reuse the
 * store's free pages or delete, which an archive that took the last of the disk would bring to an end.
 */
const GROWTH_FLOOR_SHARE = 5 / 8;

export interface ArchivedPart {
  readonly name: string;
  readonly firstVersion: Version;
  readonly lastVersion: Version;
}

/**
 * What a restore loads is never replayed, since any backup of that database is later, and it would crowd out what may
 * be. Its commits stay, empty, so that versions have no gaps.
 */
function* withoutLoads(records: Buffer): Iterable<Buffer> {
  for (const record of recordsIn(records)) {
    const commits = record.bytes.includes(LOAD_ID_PREFIX) ? decodeCommits(record).commits : [];
    const kept = commits.map((commit) =>
      commit.id.startsWith(LOAD_ID_PREFIX) ? { ...commit, mutations: [] } : commit,
    );
    yield kept.length > 0 ? encodeRecord(record, kept).bytes : record.bytes;
  }
}

export class Archive {
  readonly #directory: string;
  readonly #disk: Disk;
  readonly #settings: Settings;
  readonly #clock: Clock;
  readonly #logger?: Logger;

  constructor(directory: string, disk: Disk, settings: Settings, clock: Clock, logger?: Logger) {
    this.#directory = directory;
    this.#disk = disk;
    this.#settings = settings;
    this.#clock = clock;
    this.#logger = logger;
  }

  /** The file appears whole or not at all. */
  async add(records: Buffer, firstVersion: Version, lastVersion: Version): Promise<void> {
    const disk = this.#disk;
    await this.prune();
    if (this.#settings.logArchiveSizeMB === 0) return;
    const path = join(this.#directory, `${versionInName(firstVersion)}-${versionInName(lastVersion)}${SUFFIX}`);
    // Left by a crash, or by a deposed committer, whose rename will then fail. It must not share this one's file.
    for (const { name } of await disk.list(this.#directory))
      if (name.endsWith(PARTIAL_SUFFIX)) await disk.remove(join(this.#directory, name));
    const partial = `${path}.${this.#clock.nowMs()}${PARTIAL_SUFFIX}`;
    const file = await disk.open(partial, true);
    try {
      let position = 0;
      for await (const frame of compressFrames(withoutLoads(records))) {
        await file.write(frame, position);
        position += frame.length;
      }
      await file.sync();
      await disk.rename(partial, path);
    } finally {
      await file.close();
      await disk.remove(partial);
    }
    await disk.syncDirectory(this.#directory);
    await this.prune();
    await this.#offsetGrowth(records.length);
  }

  /** Oldest first. */
  async parts(): Promise<ArchivedPart[]> {
    return (await this.#disk.list(this.#directory)).flatMap(({ name }) => {
      const [, first, last] = FILE_NAME.exec(name) ?? [];
      return first ? { name, firstVersion: Number(first), lastVersion: Number(last) } : [];
    });
  }

  /** As far as they are whole. */
  async *records({ name }: ArchivedPart): AsyncIterable<LogRecord> {
    let held: Buffer = Buffer.alloc(0);
    for await (const frame of decompressFrames([await this.#disk.read(join(this.#directory, name))])) {
      held = Buffer.concat([held, frame]);
      for (const record of recordsIn(held)) {
        held = held.subarray(record.bytes.length);
        yield record;
      }
    }
  }

  /** Removes the oldest files until the rest are within the bounds. */
  async prune(): Promise<void> {
    const { logArchiveSizeMB, logArchiveHours } = this.#settings;
    const files = await this.#files();
    let totalBytes = files.reduce((total, { sizeBytes }) => total + sizeBytes, 0);
    for (const { name, sizeBytes, modifiedAtMs } of files) {
      if (totalBytes <= logArchiveSizeMB * MEBIBYTE && this.#clock.nowMs() - modifiedAtMs < logArchiveHours * HOUR_MS)
        return;
      await this.#disk.remove(join(this.#directory, name));
      totalBytes -= sizeBytes;
    }
  }

  async #files(): Promise<FileEntry[]> {
    return (await this.#disk.list(this.#directory)).filter(({ name }) => name.endsWith(SUFFIX));
  }

  /** On a disk that is nearly full, the oldest files pay for the newest. `trimmedBytes` of the log are about to go. */
  async #offsetGrowth(trimmedBytes: number): Promise<void> {
    const { totalBytes, freeBytes } = await this.#disk.space(this.#directory);
    if (freeBytes + trimmedBytes >= GROWTH_FLOOR_SHARE * reserveBytesOf(this.#settings, totalBytes)) return;
    const files = await this.#files();
    let owedBytes = files.at(-1)?.sizeBytes ?? 0;
    for (const { name, sizeBytes } of files) {
      if (owedBytes <= 0) return;
      await this.#disk.remove(join(this.#directory, name));
      this.#logger?.warn({ file: name }, 'the disk is nearly full, so the oldest part of the log archive was removed');
      owedBytes -= sizeBytes;
    }
  }
}
