export { databaseJobsService, RemoteDatabaseJobs } from './adapters/database-jobs.ts';
export { gatewayService, RemoteGateway } from './adapters/gateway.ts';
export { migrationBackupService, RemoteMigrationBackup } from './adapters/migration-backup.ts';
export { queryPlannerService, RemotePlanner } from './adapters/query-planner.ts';
export { RemoteStorageNode, storageNodeService } from './adapters/storage-node.ts';
export { RemoteCommitter, walReplicationService } from './adapters/wal-replication.ts';
export { Heartbeats } from './heartbeats.ts';
export { type Network, Peers } from './peers.ts';
export { combinedServices, joinHostPort, type Service, startRpcServer } from './rpc-server.ts';
