/** The standalone log: segment files in one directory, synced once for each record, archived and then trimmed. */
import { dirname, join } from 'node:path';
import type { Steps } from '@syndrdb/model';
import { Cancellation, type CommitGroup, type LoggedCommit, type LogPosition, type Version } from '@syndrdb/protocol';
import {
  CLUSTER_ID_BYTES,
  decodeCommits,
  decodeCommitsInSteps,
  encodeRecordInSteps,
  hasDiverged,
  type LogRecord,
} from '@syndrdb/protocol/log';
import {
  durabilityOf,
  every,
  type Host,
  isOutOfSpace,
  Pacer,
  randomHex,
  type Settings,
  StartupError,
} from '@syndrdb/runtime';
import { Gauge } from 'prom-client';
import { Archive } from '../archive.ts';
import type { CommitLog } from '../commit-log.ts';
import { addedBytes, diskFull, partBytes } from '../committer/disk-room.ts';
import { History, type LiveLog } from '../history.ts';
import { LOG_BYTES } from '../metrics.ts';
import { type Disk, systemDisk, unlessGone } from './disk.ts';
import { LiveTail } from './live-tail.ts';
import { newSegment, recordsIn, recoverSegments, type Segment } from './segment-files.ts';
import { SegmentWriter } from './segment-writer.ts';

/** In the durability mode `performance`, about this much of the latest commits can be lost with the machine. */
const ASYNC_SYNC_PERIOD_MS = 100;
const TRIM_PERIOD_MS = 10_000;
/** After this many records of one commit each, the writer is taken to be alone. */
const LONE_RECORDS_MIN = 4;

export interface SegmentLogOptions {
  readonly directory: string;
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  readonly disk?: Disk;
  /** Gives up the space that is kept for commits that free some. Returns whether there was any. */
  readonly releaseReserve?: () => boolean;
}

export async function openSegmentLog({
  disk = systemDisk,
  releaseReserve = () => false,
  ...options
}: SegmentLogOptions): Promise<SegmentLog> {
  const { directory, host } = options;
  const { segments, last, isTorn } = await recoverSegments(disk, directory);
  const isNew = segments.length === 0;
  if (isNew) segments.push(newSegment(directory, 1));
  const tail = segments[segments.length - 1];
  if (isTorn)
    host.logger.warn(
      { path: tail.path, version: last?.version },
      'the log ends in a record that a crash cut short; removing it',
    );
  const file = await disk.open(tail.path, isNew);
  // What was recovered may so far be only in the system's cache, and is about to be shown to clients.
  await file.truncate(tail.sizeBytes);
  await file.sync();
  for (const synced of [directory, dirname(directory)]) await disk.syncDirectory(synced);
  return new SegmentLog(
    { ...options, disk, releaseReserve },
    segments,
    last,
    new SegmentWriter(tail, file, host.clock),
  );
}

export class SegmentLog implements CommitLog, LiveLog {
  readonly clusterId: string;
  readonly history: History;
  lastVersion: Version;
  lastTimestampMs: number;
  roomBytes = Number.POSITIVE_INFINITY;
  readonly #options: Required<SegmentLogOptions>;

  readonly #segments: Segment[];
  readonly #archive: Archive;
  readonly #tails = new Set<LiveTail>();
  readonly #stopTimers: (() => void)[];
  #writer: SegmentWriter;
  #lastChecksum: number;
  #durableVersion: Version;
  #releasedVersion: Version = 0;
  #loneRecordCount = 0;
  #syncing?: Promise<void>;
  #trimming?: Promise<void>;

  constructor(
    options: Required<SegmentLogOptions>,
    segments: Segment[],
    last: LogRecord | undefined,
    writer: SegmentWriter,
  ) {
    const { directory, disk, settings, host, onFatal } = options;
    this.#options = options;
    this.#segments = segments;
    this.#writer = writer;
    this.#archive = new Archive(join(directory, 'archive'), disk, settings, host.clock, host.logger);
    this.clusterId = last?.clusterId ?? randomHex(host, CLUSTER_ID_BYTES);
    this.history = new History(this, this.#archive, host.clock);
    this.#lastChecksum = last?.checksum ?? 0;
    this.lastVersion = last?.version ?? 0;
    this.#durableVersion = this.lastVersion;
    this.lastTimestampMs = (last && decodeCommits(last).commits.at(-1)?.timestampMs) ?? 0;
    this.#stopTimers = [every(host.clock, TRIM_PERIOD_MS, () => this.release(this.#releasedVersion))];
    if (durabilityOf(settings) === 'performance') {
      this.#stopTimers.push(
        every(host.clock, ASYNC_SYNC_PERIOD_MS, () => void this.whenDurable(this.lastVersion).catch(onFatal)),
      );
    }
    new Gauge({
      ...LOG_BYTES,
      registers: [host.metrics],
      collect(): void {
        this.set(segments.reduce((total, { sizeBytes }) => total + sizeBytes, 0));
      },
    });
  }

  get firstVersion(): Version {
    return this.#segments[0].firstVersion;
  }

  async *recordsFrom(version: Version): AsyncIterable<LogRecord> {
    const { path } = this.#segments.findLast(({ firstVersion }) => firstVersion <= version) ?? this.#segments[0];
    yield* recordsIn((await unlessGone(this.#options.disk.read(path))) ?? Buffer.alloc(0));
  }

  async append(commits: readonly LoggedCommit[]): Promise<void> {
    const { settings, releaseReserve } = this.#options;
    const clusterId = this.clusterId;
    const { version, timestampMs } = commits[commits.length - 1];
    if (commits[0].version !== this.lastVersion + 1)
      throw new Error(`version ${commits[0].version} cannot follow ${this.lastVersion}`);
    const isFull = this.#writer.segment.sizeBytes >= partBytes(settings, this.roomBytes);
    if (isFull) await this.whenDurable(this.lastVersion);
    const type = this.lastVersion === 0 ? 'genesis' : 'commits';
    const header = {
      type,
      clusterId,
      epoch: 1,
      version,
      durableVersion: this.#durableVersion,
      previousChecksum: this.#lastChecksum,
    } as const;
    const { bytes, checksum } = await this.#paced(encodeRecordInSteps(header, commits));
    while (!(await this.#tryToWrite(bytes, isFull))) {
      if (commits.some(({ mutations }) => addedBytes(mutations) > 0) || !releaseReserve()) throw diskFull();
    }
    this.#loneRecordCount = commits.length === 1 ? this.#loneRecordCount + 1 : 0;
    const durability = durabilityOf(settings);
    if (durability === 'balanced' || durability === 'strict') {
      await this.#writer.sync(this.#loneRecordCount >= LONE_RECORDS_MIN);
      this.#durableVersion = version;
    }
    [this.lastVersion, this.lastTimestampMs, this.#lastChecksum] = [version, timestampMs, checksum];
    for (const tail of this.#tails) tail.push({ clusterId, version, checksum, commits }, bytes.length);
  }

  async whenDurable(version: Version): Promise<void> {
    while (this.#durableVersion < version) {
      this.#syncing ??= this.#syncWritten();
      await this.#syncing;
    }
  }

  async *follow(position: LogPosition | undefined, cancellation: Cancellation): AsyncIterable<CommitGroup> {
    await this.#checkPosition(position);
    let version = position?.version ?? 0;
    while (!cancellation.reason) {
      const tail = new LiveTail(this.#options.host.clock);
      const isCaughtUp = version === this.lastVersion;
      if (isCaughtUp) this.#tails.add(tail);
      try {
        for await (const group of isCaughtUp ? tail.groups(cancellation) : this.#readSegmentAfter(version)) {
          if (cancellation.reason) return;
          version = group.version;
          yield group;
        }
      } finally {
        this.#tails.delete(tail);
      }
    }
  }

  /** The storage node no longer needs the log up to this version. */
  release(version: Version): void {
    this.#releasedVersion = version;
    this.#trimming ??= this.#trim()
      .catch((error) =>
        this.#options.host.logger.warn({ err: error }, 'the log could not be archived, and so is not trimmed'),
      )
      .finally(() => {
        this.#trimming = undefined;
      });
  }

  async close(): Promise<void> {
    for (const stop of this.#stopTimers) stop();
    await this.#trimming;
    await this.whenDurable(this.lastVersion).finally(() => this.#writer.close());
  }

  /** A sync that failed stays failed: the system may since have dropped the pages, and would report success. */
  async #syncWritten(): Promise<void> {
    const version = this.lastVersion;
    await this.#writer.sync(false);
    this.#durableVersion = version;
    this.#syncing = undefined;
  }

  #paced<Outcome>(steps: Steps<Outcome>): Promise<Outcome> {
    return new Pacer(this.#options.host.clock, new Cancellation()).finish(steps);
  }

  /** False if the disk is full. */
  async #tryToWrite(record: Buffer, inNewSegment: boolean): Promise<boolean> {
    try {
      if (inNewSegment && this.#writer.segment.sizeBytes > 0) await this.#rotate();
      await this.#writer.write(record);
      return true;
    } catch (error) {
      if (isOutOfSpace(error)) return false;
      throw error;
    }
  }

  async #rotate(): Promise<void> {
    const { directory, disk, host } = this.#options;
    const segment = newSegment(directory, this.lastVersion + 1);
    const ended = this.#writer;
    this.#writer = new SegmentWriter(segment, await disk.open(segment.path, true), host.clock);
    this.#segments.push(segment);
    await ended.close();
    await disk.syncDirectory(directory).catch((cause) => {
      throw new Error(`${directory} could not be synced`, { cause });
    });
  }

  async #checkPosition(position: LogPosition | undefined): Promise<void> {
    const { directory } = this.#options;
    const version = position?.version ?? 0;
    const advice = 'put back the files that belong together, or restore from a backup';
    if (position && position.clusterId !== this.clusterId) {
      throw new StartupError(
        `the data is of cluster ${position.clusterId}, but the log in ${directory} is of cluster ${this.clusterId}: ${advice}`,
      );
    }
    if (version > this.lastVersion) {
      throw new StartupError(
        `the data, at version ${version}, is ahead of the log in ${directory}, which ends at ${this.lastVersion}: ${advice}`,
      );
    }
    const [{ firstVersion }] = this.#segments;
    if (version + 1 < firstVersion) {
      throw new StartupError(
        `the data ends at version ${version}, but the log in ${directory} begins at ${firstVersion}: ${advice}`,
      );
    }
    const segment = this.#segments.findLast((one) => one.firstVersion <= version);
    if (!position || !segment) return;
    for (const record of recordsIn(await this.#options.disk.read(segment.path))) {
      if (hasDiverged(position, record))
        throw new StartupError(
          `the data, at version ${version}, has commits that the log in ${directory} does not: ${advice}`,
        );
      if (record.version >= version) return;
    }
  }

  async *#readSegmentAfter(version: Version): AsyncIterable<CommitGroup> {
    const { lastVersion } = this;
    const { path } = this.#segments.findLast(({ firstVersion }) => firstVersion <= version + 1) ?? this.#segments[0];
    let expected = version + 1;
    for (const record of recordsIn(await this.#options.disk.read(path))) {
      if (record.version <= version) continue;
      if (record.version > lastVersion) break;
      const group = await this.#paced(decodeCommitsInSteps(record));
      if (group.commits[0].version !== expected) break;
      expected = group.version + 1;
      yield group;
    }
    if (expected === version + 1)
      throw new StartupError(`the log file ${path} is damaged: it lacks version ${expected}; restore from a backup`);
  }

  /** The segment with the last record always stays, so that the next start knows where the log ends. */
  async #trim(): Promise<void> {
    const { disk, directory } = this.#options;
    await this.#archive.prune();
    for (
      let [oldest, next] = this.#segments;
      next && next.firstVersion <= this.#releasedVersion;
      [oldest, next] = this.#segments
    ) {
      const records = (await disk.read(oldest.path)).subarray(0, oldest.sizeBytes);
      await this.#archive.add(records, oldest.firstVersion, next.firstVersion - 1);
      // Readers must turn to the archive before the file is gone.
      this.#segments.shift();
      await disk.remove(oldest.path).catch((error) => {
        this.#segments.unshift(oldest);
        throw error;
      });
      await disk.syncDirectory(directory);
    }
  }
}
