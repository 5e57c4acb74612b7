export * from './cancellation.ts';
export * from './errors.ts';
export * from './plan.ts';
export * from './services/cluster.ts';
export * from './services/query-planner.ts';
export * from './services/storage-node.ts';
export * from './services/wal-replication.ts';
