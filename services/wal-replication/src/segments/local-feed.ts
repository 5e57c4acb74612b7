import type { CommitFeed } from '@syndrdb/protocol';
import type { WalReplication } from '../wal-replication.ts';
import type { SegmentLog } from './segment-log.ts';

/** The feed of the one storage node of a standalone server. */
export function localFeed(log: SegmentLog, committer: WalReplication): CommitFeed {
  return {
    follow: (position, cancellation) => log.follow(position, cancellation),
    whenDurable: (version) => log.whenDurable(version),
    reportProgress(progress): void {
      log.release(progress.flushedVersion);
      committer.noteStorage([progress]);
    },
  };
}
