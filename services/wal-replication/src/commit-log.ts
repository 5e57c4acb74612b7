import type { CommitFeed, LoggedCommit, Version } from '@syndrdb/protocol';

/** The log, as the committer sees it. */
export interface CommitLog extends Pick<CommitFeed, 'follow' | 'whenDurable'> {
  /** 0 while the log is empty. */
  readonly lastVersion: Version;
  readonly lastTimestampMs: number;

  /**
   * Adds one record, of commits that continue the log's versions; one call at a time. After a `DatabaseError` nothing
   * was added, and the log can be used again. After any other error its state is unknown.
   */
  append(commits: readonly LoggedCommit[]): Promise<void>;

  /** No storage node needs the log up to this version any more. */
  release(version: Version): void;
}
