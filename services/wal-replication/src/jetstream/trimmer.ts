/** Moves the oldest section of the cluster's log, from one boundary to the next, into the archive. */
import type { Cancellation, Version } from '@syndrdb/protocol';
import type { Stream } from '@syndrdb/runtime/nats';
import type { Archive } from '../archive.ts';
import { commitRecordsOf, firstVersionAfter } from './live-stream.ts';
import type { LogKnowledge } from './log-knowledge.ts';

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
    const records: Buffer[] = [];
    if ((await stream.state()).firstSequence <= start.sequence)
      for await (const { bytes } of commitRecordsOf(stream, start, end.sequence, term)) records.push(bytes);
    if (records.length > 0) await archive.add(Buffer.concat(records), firstVersionAfter(start), end.version);
    await stream.deleteBefore(end.sequence);
    boundaries.shift();
  }
}
