import type { LoggedCommit, Version } from '@syndrdb/protocol';

/** The log, as the committer sees it. */
export interface CommitLog {
  /** 0 while the log is empty. */
  readonly lastVersion: Version;
  readonly lastTimestampMs: number;
  /** What the fullest storage node can still take. The committer keeps it up to date. */
  roomBytes: number;

  /**
   * Adds one record, of commits that continue the log's versions; one call at a time. A `DatabaseError` is what the
   * clients are told. After any other error the log's state is unknown, and the process must end.
   */
  append(commits: readonly LoggedCommit[]): Promise<void>;
}
