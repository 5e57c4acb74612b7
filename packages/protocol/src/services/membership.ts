/** Who is in the cluster, as each process learns it from the others' heartbeats. */
import type { ServiceName } from './cluster.ts';
import type { StorageProgress, Version } from './wal-replication.ts';

export interface StorageStatus {
  readonly appliedVersion: Version;
  readonly flushedVersion: Version;
  readonly pressure: StorageProgress['pressure'];
  readonly documents: number;
  readonly partitions: number;
}

export interface Member {
  readonly service: ServiceName;
  readonly id: string;
  /** Its gRPC `host:port`. */
  readonly address?: string;
  readonly state: string;
  readonly storage?: StorageStatus;
}
