/** Moves the oldest section of the cluster's log, from one boundary to the next, into the archive. */
import type { Cancellation, Version } from '@syndrdb/protocol';
import type { Stream } from '@syndrdb/runtime/nats';
import type { Archive } from '../archive.ts';
import { commitRecordsOf, firstVersionAfter } from './live-stream.ts';
import type { Boundary, LogKnowledge } from './log-knowledge.ts';

/** Fails rather than give a part, as it could if a deposed committer were still deleting the section. */
async function readSection(stream: Stream, start: Boundary, end: Boundary, term: Cancellation): Promise<Buffer> {
  const records: Buffer[] = [];
  let lastVersion = firstVersionAfter(start) - 1;
  // After a gap the reader gives no more commits, so a section that reaches its end is whole.
  for await (const { bytes, version } of commitRecordsOf(stream, start, end.sequence, term)) {
    records.push(bytes);
    lastVersion = version;
  }
  if (lastVersion < end.version) throw new Error(`the stream lacks versions ${lastVersion + 1} to ${end.version}`);
  return Buffer.concat(records);
}

/** A section is deleted only once it is archived, so one whose start is gone was archived by an earlier term. */
export async function trimUpTo(
  version: Version,
  stream: Stream,
  knowledge: LogKnowledge,
  archive: Archive,
  term: Cancellation,
): Promise<void> {
  const { boundaries } = knowledge;
  for (let [start, end] = boundaries; end && end.version <= version && !term.reason; [start, end] = boundaries) {
    if ((await stream.state()).firstSequence <= start.sequence) {
      const records = await readSection(stream, start, end, term);
      if (records.length > 0) await archive.add(records, firstVersionAfter(start), end.version);
    }
    await stream.deleteBefore(end.sequence);
    boundaries.shift();
  }
}
