/** The deployment, as a planner sees it. Standalone is a cluster with one member of each kind. */
import type { Cancellation } from '../cancellation.ts';
import type { GatewayControl } from './gateway.ts';
import type { MigrationBackup } from './migration-backup.ts';
import type { StorageNode } from './storage-node.ts';

export const SERVICE_NAMES = [
  'gateway',
  'query-planner',
  'wal-replication',
  'storage-node',
  'migration-backup',
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

/** A row of SHOW CLUSTER. */
export interface MemberStatus {
  readonly service: ServiceName | 'nats';
  readonly node: string;
  readonly state: string;
  /** These three are for storage nodes. `lag` counts commits that are logged but not yet applied. */
  readonly partitions?: number;
  readonly documents?: number;
  readonly lag?: number;
}

export interface Cluster {
  /** The storage nodes believed to be alive, by id. The same object until that belief changes. */
  storageNodes(): ReadonlyMap<string, StorageNode>;

  /** Those believed to be alive. */
  gateways(): Iterable<GatewayControl>;

  readonly migrationBackup: MigrationBackup;

  members(cancellation: Cancellation): Promise<readonly MemberStatus[]>;

  /** Moves every partition off a storage node, and resolves when it holds none. */
  drainNode(id: string, cancellation: Cancellation): Promise<void>;
}
