export { openSegmentLog } from './segments/segment-log.ts';
export { WalReplication } from './wal-replication.ts';
