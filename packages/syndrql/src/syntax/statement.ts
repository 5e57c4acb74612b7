/** The statements of a session and of an operator, and the union of all statements. */
import type { FieldType } from '@syndrdb/model';
import type { AccessStatement } from './access.ts';
import type { Expression, Located, Name } from './expression.ts';
import type { LifecycleStatement } from './lifecycle.ts';
import type { Query } from './query.ts';
import type { SchemaStatement } from './schema.ts';
import type { DataStatement } from './write.ts';

/** A statement with its place: `text.slice(offset, end)` is its text, without the semicolon. */
export type Spanned<Content> = Content & Located & { readonly end: number };

export type IsolationLevel = 'serializable' | 'repeatable read' | 'read committed' | 'read uncommitted';

export type TransactionStatement =
  | { readonly kind: 'begin'; readonly isolation?: IsolationLevel }
  | { readonly kind: 'commit' }
  | { readonly kind: 'rollback' }
  | { readonly kind: 'savepoint'; readonly name: Name }
  | { readonly kind: 'rollbackTo'; readonly name: Name }
  | { readonly kind: 'release'; readonly name: Name }
  | { readonly kind: 'setIsolation'; readonly scope: 'transaction' | 'session'; readonly isolation: IsolationLevel };

export type CursorStatement =
  | { readonly kind: 'declareCursor'; readonly name: Name; readonly query: Query }
  /** NEXT is 1. */
  | { readonly kind: 'fetch'; readonly name: Name; readonly count: number | 'all' }
  /** No name means ALL. */
  | { readonly kind: 'closeCursor'; readonly name?: Name };

/** For `PREPARE q FROM '…'`, every offset in the statement is that of the string. */
export interface Prepare {
  readonly kind: 'prepare';
  readonly name: Name;
  readonly parameterTypes: readonly FieldType[];
  readonly statement: Spanned<DataStatement>;
}

export interface Execute {
  readonly kind: 'execute';
  readonly name: Name;
  /** Empty when the values come with the command, or there are none. */
  readonly args: readonly Expression[];
}

/** No name means ALL. */
export interface Deallocate {
  readonly kind: 'deallocate';
  readonly name?: Name;
}

export interface Explain {
  readonly kind: 'explain';
  readonly analyze: boolean;
  readonly statement: Spanned<DataStatement | Execute>;
}

/** DESCRIBE VIEW is the subject `view`. */
export type Show = { readonly kind: 'show' } & (
  | { readonly subject: 'databases' | 'views' | 'cursors' | 'preparedStatements' | 'isolationLevel' | 'cluster' }
  | { readonly subject: 'users' | 'roles' | 'sessions' | 'settings' | 'serverStats' | 'cacheStats' }
  | { readonly subject: 'backups' | 'restorePoints' }
  | { readonly subject: 'migrations'; readonly database?: Name; readonly where?: Expression }
  | { readonly subject: 'grants'; readonly user?: Name }
  | { readonly subject: 'bundles'; readonly database?: Name }
  | { readonly subject: 'bundle' | 'view' | 'session'; readonly name: Name }
  | { readonly subject: 'indexes' | 'triggers'; readonly bundle?: Name }
);

export type OperatingStatement =
  | Show
  | { readonly kind: 'use'; readonly name: Name }
  | { readonly kind: 'analyze'; readonly bundle?: Name }
  | { readonly kind: 'drainNode'; readonly node: Name }
  | { readonly kind: 'cancelSession'; readonly id: Name }
  | { readonly kind: 'invalidateSession'; readonly id: Name }
  | { readonly kind: 'renameDatabase'; readonly name: Name; readonly newName: Name; readonly force: boolean }
  /** With no id, every session. */
  | { readonly kind: 'monitor'; readonly id?: Name; readonly intervalMs?: number }
  | { readonly kind: 'stopMonitor' }
  | { readonly kind: 'checkpoint' }
  | { readonly kind: 'vacuum'; readonly full: boolean }
  /** PING and STATUS. */
  | { readonly kind: 'ping' };

/** A statement without its place. */
export type StatementContent =
  | DataStatement
  | SchemaStatement
  | TransactionStatement
  | CursorStatement
  | Prepare
  | Execute
  | Deallocate
  | Explain
  | AccessStatement
  | LifecycleStatement
  | OperatingStatement;

export type Statement = Spanned<StatementContent>;

/** `StatementOf<'insert'>` is an `Insert` with its place. */
export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { readonly kind: Kind }>;
