/**
 * A log record, the same on disk and in JetStream. Each holds its own checksum and its predecessor's, so a reader can
 * tell that it has the whole log, and only that log. Numbers are little-endian.
 *
 *     0  magic "SYLG"     12  payload length          24  version of its last commit (a double)
 *     4  CRC-32 from 8    16  epoch                   32  version on disk when it was written (a double)
 *     8  format, type     20  predecessor's checksum  40  cluster id (16 bytes)
 *    56  commits: timestamp (a double), id, mutation count, and each mutation's key and value
 */
import { crc32 } from 'node:zlib';
import { FORMAT_VERSION, finish, type Key, type Mutation, type Steps } from '@syndrdb/model';
import type { CommitGroup, LoggedCommit, LogPosition, Version } from '../services/wal-replication.ts';

export const RECORD_MAGIC = Buffer.from('SYLG');
const RECORD_HEADER_BYTES = 56;
export const CLUSTER_ID_BYTES = 16;

/** Only a cluster has the last three: a new committer's first record, an idle one's sign of life, and the whole catalog. */
const RECORD_TYPES = ['genesis', 'commits', 'epoch', 'lease', 'catalog'] as const;
const COMMIT_HEADER_BYTES = 14;
const MUTATION_HEADER_BYTES = 6;
const DELETED = -1;
const STEP_MUTATIONS = 1024;
const STEP_BYTES = 2 ** 20;

export interface RecordHeader {
  readonly type: (typeof RECORD_TYPES)[number];
  readonly clusterId: string;
  readonly epoch: number;
  readonly version: Version;
  /** Proof, if an earlier record is unreadable, that it was damaged after being synced, and not torn by a crash. */
  readonly durableVersion: Version;
  readonly previousChecksum: number;
}

export interface LogRecord extends RecordHeader {
  readonly formatVersion: number;
  readonly checksum: number;
  /** The whole record. */
  readonly bytes: Buffer;
}

export function commitBytes({ id, mutations }: Pick<LoggedCommit, 'id' | 'mutations'>): number {
  let bytes = COMMIT_HEADER_BYTES + id.length;
  for (const { key, value } of mutations) bytes += MUTATION_HEADER_BYTES + key.length + (value?.length ?? 0);
  return bytes;
}

function writeByteString(bytes: Buffer, text: string, at: number): number {
  const start = bytes.writeUInt16LE(text.length, at);
  // For a string as short as a key, a loop is quicker than a call of `write`.
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}

export function encodeRecord(header: RecordHeader, commits: readonly LoggedCommit[]): LogRecord {
  return finish(encodeRecordInSteps(header, commits));
}

export function* encodeRecordInSteps(header: RecordHeader, commits: readonly LoggedCommit[]): Steps<LogRecord> {
  const bytes = Buffer.allocUnsafe(commits.reduce((total, commit) => total + commitBytes(commit), RECORD_HEADER_BYTES));
  bytes.set(RECORD_MAGIC);
  bytes.writeUInt16LE(FORMAT_VERSION, 8);
  bytes.writeUInt16LE(RECORD_TYPES.indexOf(header.type), 10);
  bytes.writeUInt32LE(bytes.length - RECORD_HEADER_BYTES, 12);
  bytes.writeUInt32LE(header.epoch, 16);
  bytes.writeUInt32LE(header.previousChecksum, 20);
  bytes.writeDoubleLE(header.version, 24);
  bytes.writeDoubleLE(header.durableVersion, 32);
  bytes.write(header.clusterId, 40, CLUSTER_ID_BYTES, 'hex');
  let at = RECORD_HEADER_BYTES;
  let [checksum, checkedEnd, count] = [0, 8, 0];
  for (const { id, timestampMs, mutations } of commits) {
    at = bytes.writeUInt32LE(mutations.length, writeByteString(bytes, id, bytes.writeDoubleLE(timestampMs, at)));
    for (const { key, value } of mutations) {
      at = bytes.writeInt32LE(value?.length ?? DELETED, writeByteString(bytes, key, at));
      if (value) bytes.set(value, at);
      at += value?.length ?? 0;
      if (++count % STEP_MUTATIONS !== 0 && at - checkedEnd < STEP_BYTES) continue;
      [checksum, checkedEnd] = [crc32(bytes.subarray(checkedEnd, at), checksum), at];
      yield;
    }
  }
  if (checkedEnd < at) checksum = crc32(bytes.subarray(checkedEnd), checksum);
  bytes.writeUInt32LE(checksum, 4);
  return { ...header, formatVersion: FORMAT_VERSION, checksum, bytes };
}

/** The record at `offset`, or undefined if no whole and undamaged one is there. */
export function readRecord(source: Buffer, offset: number): LogRecord | undefined {
  if (offset + RECORD_HEADER_BYTES > source.length || RECORD_MAGIC.compare(source, offset, offset + 4) !== 0)
    return undefined;
  const end = offset + RECORD_HEADER_BYTES + source.readUInt32LE(offset + 12);
  const bytes = source.subarray(offset, end);
  if (end > source.length || crc32(bytes.subarray(8)) !== bytes.readUInt32LE(4)) return undefined;
  return {
    checksum: bytes.readUInt32LE(4),
    formatVersion: bytes.readUInt16LE(8),
    type: RECORD_TYPES[bytes.readUInt16LE(10)],
    epoch: bytes.readUInt32LE(16),
    previousChecksum: bytes.readUInt32LE(20),
    version: bytes.readDoubleLE(24),
    durableVersion: bytes.readDoubleLE(32),
    clusterId: bytes.toString('hex', 40, RECORD_HEADER_BYTES),
    bytes,
  };
}

export function holdsCommits(type: RecordHeader['type']): boolean {
  return type === 'genesis' || type === 'commits';
}

/** Whether a reader that stopped at `position` read another history than the one that has this record. */
export function hasDiverged({ version, checksum }: LogPosition, record: LogRecord): boolean {
  if (!holdsCommits(record.type) || record.version < version) return false;
  if (record.version === version) return checksum !== undefined && checksum !== record.checksum;
  return decodeCommits(record).commits[0].version <= version;
}

/** The values share the record's memory. */
export function decodeCommits(record: LogRecord): CommitGroup {
  return finish(decodeCommitsInSteps(record));
}

/** With `isWanted`, only the mutations of those keys. */
export function* decodeCommitsInSteps(
  { bytes, version, clusterId, type, checksum }: LogRecord,
  isWanted?: (key: Key) => boolean,
): Steps<CommitGroup> {
  const unnumbered: Omit<LoggedCommit, 'version'>[] = [];
  let at = RECORD_HEADER_BYTES;
  const readByteString = (): string => {
    const start = at + 2;
    at = start + bytes.readUInt16LE(at);
    return bytes.toString('latin1', start, at);
  };
  while (at < bytes.length) {
    const timestampMs = bytes.readDoubleLE(at);
    at += 8;
    const id = readByteString();
    const [mutations, count]: [Mutation[], number] = [[], bytes.readUInt32LE(at)];
    at += 4;
    for (let position = 0; position < count; position++) {
      const key = readByteString();
      const length = bytes.readInt32LE(at);
      at += 4 + Math.max(length, 0);
      if (!isWanted || isWanted(key))
        mutations.push({ key, value: length === DELETED ? null : bytes.subarray(at - length, at) });
      if ((position + 1) % STEP_MUTATIONS === 0) yield;
    }
    unnumbered.push({ id, timestampMs, mutations });
  }
  const commits = unnumbered.map((commit, position) => ({
    ...commit,
    version: version - unnumbered.length + 1 + position,
  }));
  return { clusterId, version, checksum: holdsCommits(type) ? checksum : undefined, commits };
}

/** What is wrong with `record` as the successor of `previous`, or as the first that is left of a log. */
export function chainFault(
  previous: Pick<LogRecord, 'clusterId' | 'checksum' | 'version'> | undefined,
  record: LogRecord,
): string | undefined {
  if (record.formatVersion > FORMAT_VERSION) {
    return `it has format version ${record.formatVersion}, but this server reads up to ${FORMAT_VERSION}: run a newer SyndrDB`;
  }
  if (!previous) return undefined;
  if (record.clusterId !== previous.clusterId)
    return `it is of cluster ${record.clusterId}, not ${previous.clusterId}: move it away`;
  if (record.previousChecksum === previous.checksum) return undefined;
  return `there is a gap in the log after version ${previous.version}: put the missing records back, or restore from a backup`;
}
