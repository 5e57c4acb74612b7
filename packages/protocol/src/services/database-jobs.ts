/** What a query planner offers migration-backup, which stores nothing itself and reaches the data only through these. */
import type { Migration, Mutation, SchemaFootprint } from '@syndrdb/model';
import type { Cancellation } from '../cancellation.ts';
import type { ErrorCode } from '../errors.ts';
import type { Version } from './wal-replication.ts';

/** Whose statement it is. Commands run with this user's rights. */
export interface Caller {
  readonly user: string;
  readonly userId?: string;
  readonly database: string;
}

export interface Script {
  readonly commands: readonly string[];
  /** False for generated commands, which also undo what triggers did. */
  readonly firesTriggers: boolean;
  /** The version of the applied migration that it rolls back. */
  readonly undoes?: number;
}

/** Something that was there before a script, and is not after it. */
export interface Removal {
  /** `documents` were deleted from a bundle, and `values` of a field overwritten. */
  readonly kind: 'bundle' | 'field' | 'index' | 'relationship' | 'documents' | 'values';
  /** A bundle's or relationship's name, or `bundle.field`, or `bundle.index`. */
  readonly name: string;
  /** The documents that lost something by it. */
  readonly documentCount: number;
}

export interface ScriptReport {
  readonly failures: readonly { readonly command: string; readonly code: ErrorCode; readonly message: string }[];
  readonly elapsedMs: number;
  /** Documents that the storage nodes will have to add to new indexes, once it is committed. */
  readonly unindexedCount: number;
  readonly removals: readonly Removal[];
  /** The commands that undo it. They are whole only if there are no obstacles. */
  readonly undo: readonly string[];
  readonly obstacles: readonly string[];
  /** What those commands will not put back as it was. */
  readonly caveats: readonly string[];
  readonly footprint: SchemaFootprint;
}

/** The scripts run in order, in one transaction. It fails with `ERR_TRANSACTION_CONFLICT` if `history` is out of date. */
interface ScriptRequest {
  readonly caller: Caller;
  /** As `historyMark` gives it. */
  readonly history: string;
  readonly scripts: readonly Script[];
}

export interface Rehearsal extends ScriptRequest {
  /** Whether the last script is then undone, where that is possible, with one more report. */
  readonly triesUndo: boolean;
}

export interface HistoryChange extends ScriptRequest {
  readonly put: readonly Migration[];
  readonly removedVersions: readonly number[];
  /** Whether the one migration in `put` is stored with the commands that undo the one script. */
  readonly keepsUndo: boolean;
  /** Otherwise, if the script removes any data, nothing is committed and the error is `ERR_TRANSACTION_CONFLICT`. */
  readonly mayRemoveData: boolean;
}

/** The first part holds the database's catalog records, and each of the others some documents of one bundle. */
export interface ExportPart {
  readonly version: Version;
  readonly takenAtMs: number;
  readonly mutations: readonly Mutation[];
}

export interface Publication {
  readonly databaseId: number;
  readonly name: string;
  readonly nextObjectId: number;
  /** Whether it takes the place of a database of that name. */
  readonly replaces: boolean;
}

/** A database that is being loaded, and that no statement can see. */
export interface Load {
  readonly databaseId: number;
  readonly loadedBy: string;
}

export interface DatabaseJobs {
  readMigrations(caller: Caller, cancellation: Cancellation): Promise<readonly Migration[]>;

  /** Commits nothing, and goes on after a command fails. One report for each script. */
  rehearse(request: Rehearsal, cancellation: Cancellation): Promise<readonly ScriptReport[]>;

  /** Commits the scripts together with the change to the history, even under steady writes. */
  changeHistory(request: HistoryChange, cancellation: Cancellation): Promise<void>;

  /** One snapshot of a database. Work follows demand. */
  exportDatabase(name: string, cancellation: Cancellation): AsyncIterable<ExportPart>;

  /** Resolves with the new database's id. */
  beginLoad(loadedBy: string, cancellation: Cancellation): Promise<number>;

  /** Commits records and documents of that database as they are. It can be repeated. */
  load(databaseId: number, mutations: readonly Mutation[], cancellation: Cancellation): Promise<void>;

  /** Gives it its name, locked, in one commit. */
  publishLoad(publication: Publication, cancellation: Cancellation): Promise<void>;

  listLoads(_: null, cancellation: Cancellation): Promise<readonly Load[]>;

  /** Does nothing if it has been published or dropped. */
  dropLoad(databaseId: number, cancellation: Cancellation): Promise<void>;
}

/** Differs for two histories if a decision made on one could be wrong for the other. */
export function historyMark(migrations: readonly Migration[]): string {
  return migrations
    .map(({ version, status, checksum, appliedAtMs }) => [version, status, checksum, appliedAtMs])
    .join();
}
