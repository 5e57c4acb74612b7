/** Moves the oldest section of the cluster's log, from one boundary to the next, into the archive. */
import { Cancellation, DatabaseError, type Version } from '@syndrdb/protocol';
import { holdsCommits } from '@syndrdb/protocol/log';
import type { Stream } from '@syndrdb/runtime/nats';
import type { Archive } from '../archive.ts';
import type { Boundary, LogKnowledge } from './log-knowledge.ts';
import { ChainReader } from './messages.ts';

async function commitRecordsBetween(
  stream: Stream,
  start: Boundary,
  end: Boundary,
  term: Cancellation,
): Promise<Buffer[]> {
  const reading = new Cancellation();
  const stopListening = term.onCancel((reason) => reading.cancel(reason));
  const reader = new ChainReader(stream, start.sequence - 1);
  const records: Buffer[] = [];
  try {
    for await (const message of stream.read(start.sequence, reading)) {
      if (message && message.sequence >= end.sequence) return records;
      const record = (await reader.accept(message))?.record;
      if (record && holdsCommits(record.type)) records.push(record.bytes);
    }
    throw new DatabaseError('ERR_UNAVAILABLE', 'the term ended while the log was being archived');
  } finally {
    stopListening();
  }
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
    const records =
      (await stream.state()).firstSequence > start.sequence ? [] : await commitRecordsBetween(stream, start, end, term);
    if (records.length > 0)
      await archive.add(Buffer.concat(records), start.sequence === 1 ? 1 : start.version + 1, end.version);
    await stream.deleteBefore(end.sequence);
    boundaries.shift();
  }
}
