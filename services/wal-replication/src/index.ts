export { checkArchive, checkLog } from './check.ts';
export { ClusterCommitter } from './cluster-committer.ts';
export { StreamFeed } from './jetstream/stream-feed.ts';
export { localFeed } from './segments/local-feed.ts';
export { openSegmentLog } from './segments/segment-log.ts';
export { WalReplication } from './wal-replication.ts';
