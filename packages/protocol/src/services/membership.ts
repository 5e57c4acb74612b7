/** Who is in the cluster, as each process learns it from the others' heartbeats, and what only a cluster has. */
import type { Key, Mutation } from '@syndrdb/model';
import type { Cancellation } from '../cancellation.ts';
import type { Cluster, ServiceName } from './cluster.ts';
import type { ReadScope } from './storage-node.ts';
import type { StorageProgress, Version } from './wal-replication.ts';

export interface StorageStatus {
  readonly appliedVersion: Version;
  readonly flushedVersion: Version;
  readonly pressure: StorageProgress['pressure'];
  readonly roomBytes: number;
  readonly documents: number;
  /** Those that it has whole, and would still have after a crash. */
  readonly completePartitions: readonly number[];
}

export interface Member {
  readonly service: ServiceName;
  readonly id: string;
  /** Its gRPC `host:port`. */
  readonly address?: string;
  /** `up`; for wal-replication, `active` or `standby`. */
  readonly state: string;
  /** Set by the active instance while it cannot write the log, and by a planner while it cannot reach that instance. */
  readonly isStalled?: boolean;
  readonly storage?: StorageStatus;
}

export interface Membership {
  /** The live members, this process included. */
  members(): readonly Member[];
  /** Calls back after each heartbeat and each loss, until the returned function is called. */
  onChange(listener: () => void): () => void;
}

/** A storage node, as another one sees it. */
export interface PartitionSource {
  /** Every document of the partitions at the version, a few at a time. */
  copyPartitions(scope: ReadScope, cancellation: Cancellation): AsyncIterable<readonly Mutation[]>;

  /** The documents with these keys, a few at a time. Those that the node lacks, or has only damaged, are left out. */
  copyDocuments(version: Version, keys: readonly Key[], cancellation: Cancellation): AsyncIterable<readonly Mutation[]>;
}

/** What the active wal-replication instance offers besides commits. */
export type Placement = Pick<Cluster, 'members' | 'drainNode'>;
