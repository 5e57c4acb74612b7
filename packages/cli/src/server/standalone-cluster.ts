/** The cluster that a standalone planner sees: one member of each kind, always up. */
import {
  type Cluster,
  DatabaseError,
  type GatewayControl,
  type MemberStatus,
  type MigrationBackup,
} from '@syndrdb/protocol';
import type { Storage } from '@syndrdb/storage-node';
import type { WalReplication } from '@syndrdb/wal-replication';

export const STANDALONE_NODE_ID = 'standalone';

/** The services that are clients of the planner, and so are made after it. */
interface Later {
  readonly gateway: () => GatewayControl;
  readonly migrationBackup: () => MigrationBackup;
}

export function standaloneCluster(storage: Storage, committer: WalReplication, later: Later): Cluster {
  const nodes = new Map([[STANDALONE_NODE_ID, storage]]);
  return {
    storageNodes: () => nodes,
    gateways: () => [later.gateway()],
    migrationBackup: { perform: (...order) => later.migrationBackup().perform(...order) },

    async members(): Promise<readonly MemberStatus[]> {
      const { appliedVersion, completePartitions, documents } = storage.status();
      const member = { node: STANDALONE_NODE_ID, state: 'up' };
      const lag = Math.max(0, committer.lastVersion - appliedVersion);
      return [
        { service: 'gateway', ...member },
        { service: 'query-planner', ...member },
        { service: 'wal-replication', ...member, state: 'active' },
        { service: 'storage-node', ...member, partitions: completePartitions.length, documents, lag },
        { service: 'migration-backup', ...member },
      ];
    },

    async drainNode(id: string): Promise<void> {
      if (!nodes.has(id)) throw new DatabaseError('ERR_NOT_FOUND', `node '${id}' not found`);
      throw new DatabaseError('ERR_INVALID_STATEMENT', `node '${id}' is the only storage node, and cannot be drained`);
    },
  };
}
