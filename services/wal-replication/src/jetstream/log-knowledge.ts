/** What a wal-replication instance knows of the log, from reading it as a standby and from writing it when active. */
import { Catalog, isCatalogKey } from '@syndrdb/model';
import type { LoggedCommit, Version } from '@syndrdb/protocol';
import type { LogRecord } from '@syndrdb/protocol/log';
import type { Stream } from '@syndrdb/runtime/nats';
import { RecentCommits } from '../committer/recent-commits.ts';
import { ChainReader, isBoundary, type StoredRecord } from './messages.ts';

/** A place at which the log can be trimmed. */
export interface Boundary {
  readonly sequence: number;
  readonly version: Version;
}

export class LogKnowledge {
  readonly reader: ChainReader;
  catalog = Catalog.EMPTY;
  recent = new RecentCommits(0);
  lastTimestampMs = 0;
  /** Oldest first. */
  boundaries: Boundary[] = [];
  bytesSinceBoundary = 0;

  constructor(stream: Stream) {
    this.reader = new ChainReader(stream);
  }

  /** Readers pass over the parts of a record that lacks its last. They take room until their section is trimmed. */
  noteAbandoned(lastSequence: number, { bytes }: LogRecord): void {
    this.reader.sequence = lastSequence;
    this.bytesSinceBoundary += bytes.length;
  }

  note({ record, firstSequence, isStart }: StoredRecord, commits: readonly LoggedCommit[]): void {
    if (isStart) {
      this.boundaries = [];
      this.recent = new RecentCommits(record.version);
    }
    if (isBoundary(record)) {
      this.boundaries.push({ sequence: firstSequence, version: record.version });
      this.bytesSinceBoundary = 0;
    } else this.bytesSinceBoundary += record.bytes.length;

    for (const { id, version, timestampMs, mutations } of commits) {
      this.lastTimestampMs = timestampMs;
      if (record.type === 'catalog') this.catalog = this.catalog.replacedBy(mutations);
      else {
        this.catalog = this.catalog.with(mutations.filter(({ key }) => isCatalogKey(key)));
        this.recent.add(id, version);
      }
    }
  }
}
