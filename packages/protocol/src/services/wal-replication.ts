/** What wal-replication offers: the one order of commits, and the log that holds it. */
import type { Key, KeyRange, Mutation } from '@syndrdb/model';
import type { Cancellation } from '../cancellation.ts';

/** Counts commits. Genesis is version 1. */
export type Version = number;

/** A version to read at. It is the end of a log record, and no older than any commit acknowledged before it was asked for. */
export interface ReadPoint {
  readonly version: Version;
  /** The same for two read points only if the catalog is. */
  readonly catalogVersion: Version;
}

/** Keys and ranges. Each range lies within one key space. An index key here has no DocumentID at its end. */
export interface Footprint {
  readonly keys: readonly Key[];
  readonly ranges: readonly KeyRange[];
}

/** Starts the id of a commit with which a restore fills a database that has no name yet. Other ids are alphanumeric. */
export const LOAD_ID_PREFIX = 'load:';

export interface CommitRequest {
  /** Unique to this attempt, so that sending it again is harmless. */
  readonly id: string;
  readonly readVersion: Version;
  /** The commit loses if one after `readVersion` wrote inside these. */
  readonly reads: Footprint;
  /** The users and roles whose rights allow it. It also loses if one changed after the version at which they were checked. */
  readonly accounts?: { readonly keys: readonly Key[]; readonly version: Version };
  /** Documents and catalog records, each key once. */
  readonly mutations: readonly Mutation[];
  /** Every index key that the written documents had or now have. They count as written, but are not logged. */
  readonly touchedKeys: readonly Key[];
  /** The turn that this commit holds, if any. */
  readonly turnId?: string;
  /** Set when it was sent before and the answer was lost, so that it may already be in the log. */
  readonly isResend?: boolean;
}

export type CommitOutcome =
  | { readonly kind: 'committed'; readonly version: Version }
  /** Given only once the commit that won is readable, so that a retry sees it. */
  | { readonly kind: 'conflict' };

export interface TurnRequest {
  readonly id: string;
  readonly footprint: Footprint;
}

/** A turn that is not renewed for this long ends. */
export const TURN_LEASE_MS = 5000;

export interface Committer {
  readPoint(cancellation: Cancellation): Promise<ReadPoint>;

  /** Resolves as committed only once the log has it. `ERR_COMMIT_UNKNOWN` is the only error after which it may be there. */
  commit(request: CommitRequest): Promise<CommitOutcome>;

  /**
   * Resolves once pending commits that write inside the footprint are readable. From then until the turn ends, other
   * commits that write there wait. Overlapping turns are granted in order of arrival.
   */
  takeTurn(request: TurnRequest, cancellation: Cancellation): Promise<void>;
  renewTurn(id: string): Promise<void>;
  /** Ending a turn that is unknown, or not yet granted, is not an error. */
  endTurn(id: string): Promise<void>;
}

export interface LoggedCommit {
  readonly version: Version;
  readonly id: string;
  /** Never less than that of the commit before. */
  readonly timestampMs: number;
  readonly mutations: readonly Mutation[];
}

/** How far a reader of the log has come. */
export interface LogPosition {
  readonly clusterId: string;
  readonly version: Version;
  /** Of the record of commits that ends there. It tells this history from another that reached the same version. */
  readonly checksum?: number;
}

/** Commits that became durable together. `version` is that of the last. */
export interface CommitGroup extends LogPosition {
  readonly commits: readonly LoggedCommit[];
  /** The log before this is gone. The one commit holds the whole catalog, and the node must copy its documents afresh. */
  readonly isCatalogOnly?: boolean;
}

/** What the log and its archive hold together, without a gap. */
export interface LogRange {
  readonly clusterId: string;
  readonly firstVersion: Version;
  readonly firstTimestampMs: number;
  readonly lastVersion: Version;
}

export interface HistoryRequest {
  readonly databaseId: number;
  readonly afterVersion: Version;
  /** It ends before the first commit that is later than either of these. */
  readonly lastVersion: Version;
  readonly lastTimestampMs: number;
}

/** The log's past, for restoring to a point in time. */
export interface LogHistory {
  logRange(cancellation: Cancellation): Promise<LogRange>;

  /** The commits that changed one database, with only those changes, a few at a time. A gap is `ERR_BACKUP`. */
  readHistory(request: HistoryRequest, cancellation: Cancellation): AsyncIterable<readonly LoggedCommit[]>;
}

export interface StorageProgress {
  readonly nodeId: string;
  /** The node no longer needs the log up to this version. */
  readonly flushedVersion: Version;
  /** `behind`: its memtable is over budget, so commits should wait. `diskFull`: it cannot be flushed, so those that add data should fail. */
  readonly pressure: 'none' | 'behind' | 'diskFull';
  /** The most data that a commit may add, for the node's disk to take it. */
  readonly roomBytes: number;
}

/** The log, as a storage node sees it. */
export interface CommitFeed {
  /**
   * Every group after `position` (from genesis when it is undefined), in order and without end; cancellation ends it.
   * Fails, saying what to do, if the position is of another cluster or ahead of the log, or, standalone, before its trimmed start.
   */
  follow(position: LogPosition | undefined, cancellation: Cancellation): AsyncIterable<CommitGroup>;

  /** Resolves once the log is on disk up to `version`. A checkpoint waits for this, so data is never ahead of the log. */
  whenDurable(version: Version): Promise<void>;

  reportProgress(progress: StorageProgress): void;
}
