/** The part of the log that is still in NATS, for reading its past. */
import { Cancellation, DatabaseError, type Version } from '@syndrdb/protocol';
import { holdsCommits, type LogRecord } from '@syndrdb/protocol/log';
import type { Stream } from '@syndrdb/runtime/nats';
import type { LiveLog } from '../history.ts';
import type { Boundary, LogKnowledge } from './log-knowledge.ts';
import { ChainReader } from './messages.ts';

/** The records of commits from `start` up to the message at `endSequence`, which is left out. */
export async function* commitRecordsOf(
  stream: Stream,
  start: Boundary,
  endSequence: number,
  cancellation: Cancellation,
): AsyncIterable<LogRecord> {
  const reading = new Cancellation();
  const stopListening = cancellation.onCancel((reason) => reading.cancel(reason));
  const reader = new ChainReader(stream, start.sequence - 1);
  try {
    for await (const message of stream.read(start.sequence, reading)) {
      if (message && message.sequence >= endSequence) return;
      const record = (await reader.accept(message))?.record;
      if (record && holdsCommits(record.type)) yield record;
      if (reader.sequence + 1 >= endSequence) return;
    }
    throw cancellation.reason ?? new DatabaseError('ERR_UNAVAILABLE', 'the log could not be read to its end');
  } finally {
    stopListening();
  }
}

/** Genesis is itself a commit; any later boundary only follows one. */
export function firstVersionAfter({ sequence, version }: Boundary): Version {
  return sequence === 1 ? 1 : version + 1;
}

export function liveStream(stream: Stream, knowledge: LogKnowledge): LiveLog {
  return {
    get clusterId(): string {
      return knowledge.reader.head?.clusterId ?? '';
    },
    get firstVersion(): Version {
      return firstVersionAfter(knowledge.boundaries[0]);
    },
    get lastVersion(): Version {
      return knowledge.reader.head?.version ?? 0;
    },
    recordsFrom(version: Version, cancellation: Cancellation): AsyncIterable<LogRecord> {
      const { boundaries, reader } = knowledge;
      const start = boundaries.findLast((boundary) => firstVersionAfter(boundary) <= version) ?? boundaries[0];
      return commitRecordsOf(stream, start, reader.sequence + 1, cancellation);
    },
  };
}
