/** A segment is a file of records, one after another, and then zeros. It is named after its first version. */
import { join } from 'node:path';
import type { Version } from '@syndrdb/protocol';
import { chainFault, type LogRecord, RECORD_MAGIC, readRecord } from '@syndrdb/protocol/log';
import { StartupError } from '@syndrdb/runtime';
import type { Disk } from './disk.ts';

const SEGMENT_NAME = /^(\d{16})\.log$/;

export interface Segment {
  readonly path: string;
  readonly firstVersion: Version;
  /** Up to the end of its last record. */
  sizeBytes: number;
}

export function versionInName(version: Version): string {
  return String(version).padStart(16, '0');
}

export function newSegment(directory: string, firstVersion: Version): Segment {
  return { path: join(directory, `${versionInName(firstVersion)}.log`), firstVersion, sizeBytes: 0 };
}

/** As far as they are whole. */
export function* recordsIn(bytes: Buffer): Iterable<LogRecord> {
  for (let at = 0, record = readRecord(bytes, 0); record; record = readRecord(bytes, at)) {
    at += record.bytes.length;
    yield record;
  }
}

/** Whether a later record says that more than `version` had been synced. If not, a crash explains the unreadable bytes. */
function provesDamage(rest: Buffer, last: LogRecord | undefined): boolean {
  for (let at = rest.indexOf(RECORD_MAGIC); at >= 0; at = rest.indexOf(RECORD_MAGIC, at + 1)) {
    const record = readRecord(rest, at);
    if (record && (!last || record.clusterId === last.clusterId) && record.durableVersion > (last?.version ?? 0))
      return true;
  }
  return false;
}

/** Checks every segment, and finds where the log ends. It changes nothing. */
export async function recoverSegments(
  disk: Disk,
  directory: string,
): Promise<{ segments: Segment[]; last?: LogRecord; isTorn: boolean }> {
  const names = (await disk.list(directory)).flatMap(({ name }) => SEGMENT_NAME.exec(name)?.[1] ?? []);
  const segments = names.map((digits) => newSegment(directory, Number(digits)));
  let last: LogRecord | undefined;
  let isTorn = false;
  for (const segment of segments) {
    const refuse = (fault: string): StartupError =>
      new StartupError(`cannot use the log file ${segment.path}: ${fault}`);
    if (last && segment.firstVersion !== last.version + 1) {
      throw refuse(
        `there is a gap in the log after version ${last.version}: put the missing file back, or restore from a backup`,
      );
    }
    const bytes = await disk.read(segment.path);
    for (const record of recordsIn(bytes)) {
      const fault = chainFault(last, record);
      if (fault) throw refuse(fault);
      last = record;
      segment.sizeBytes += record.bytes.length;
    }
    const rest = bytes.subarray(segment.sizeBytes);
    isTorn = !rest.equals(Buffer.alloc(rest.length));
    const lacksStart = !last && segment.firstVersion > 1;
    if (lacksStart || (isTorn && (segment !== segments.at(-1) || provesDamage(rest, last)))) {
      throw refuse(
        `it is damaged at byte ${segment.sizeBytes}, before the end of the log: restore it from a copy, or restore from a backup`,
      );
    }
  }
  return { segments, last, isTorn };
}
