/** Any statement as one line of text that parses back to the same tree. */
import { unreachable } from '@syndrdb/model';
import { quoted } from '../lexer/quoting.ts';
import type { Name } from '../syntax/expression.ts';
import type { Show, StatementContent } from '../syntax/statement.ts';
import { printAccessStatement } from './access.ts';
import { printValue } from './expression.ts';
import { printLifecycleStatement } from './lifecycle.ts';
import { printClause, printQuery } from './query.ts';
import { printOnBundle, printSchemaStatement } from './schema.ts';
import { commaList, phrase, printIdentifier, printName } from './text.ts';
import { printDataStatement } from './write.ts';

export function printStatement(node: StatementContent): string {
  switch (node.kind) {
    case 'select':
    case 'insert':
    case 'update':
    case 'delete':
      return printDataStatement(node);
    case 'commit':
    case 'rollback':
    case 'checkpoint':
    case 'ping':
      return node.kind.toUpperCase();
    case 'vacuum':
      return phrase('VACUUM', node.full && 'FULL');
    case 'begin':
      return phrase('BEGIN', node.isolation && `ISOLATION LEVEL ${node.isolation.toUpperCase()}`);
    case 'savepoint':
    case 'release':
    case 'use':
      return `${node.kind.toUpperCase()} ${printName(node.name)}`;
    case 'rollbackTo':
      return `ROLLBACK TO ${printName(node.name)}`;
    case 'setIsolation': {
      const scope = node.scope === 'session' && 'SESSION CHARACTERISTICS AS';
      return phrase('SET', scope, 'TRANSACTION ISOLATION LEVEL', node.isolation.toUpperCase());
    }
    case 'declareCursor':
      return `DECLARE ${printIdentifier(node.name.text)} CURSOR FOR ${printQuery(node.query)}`;
    case 'fetch':
      return `FETCH ${String(node.count).toUpperCase()} FROM ${printIdentifier(node.name.text)}`;
    case 'closeCursor':
      return `CLOSE ${printNameOrAll(node.name)}`;
    case 'prepare': {
      const types = node.parameterTypes.length > 0 && `(${node.parameterTypes.join(', ').toUpperCase()})`;
      return phrase('PREPARE', printIdentifier(node.name.text), types, 'AS', printDataStatement(node.statement));
    }
    case 'execute': {
      const args = node.args.length > 0 && `(${commaList(node.args, printValue)})`;
      return phrase('EXECUTE', printIdentifier(node.name.text), args);
    }
    case 'deallocate':
      return `DEALLOCATE ${printNameOrAll(node.name)}`;
    case 'explain':
      return phrase('EXPLAIN', node.analyze && 'ANALYZE', printStatement(node.statement));
    case 'show':
      return printShow(node);
    case 'analyze':
      return phrase('ANALYZE', node.bundle && `BUNDLE ${printName(node.bundle)}`);
    case 'drainNode':
      return `DRAIN NODE ${printName(node.node)}`;
    case 'cancelSession':
      return `CANCEL SESSION ${printName(node.id)}`;
    case 'invalidateSession':
      return `INVALIDATE SESSION ${printName(node.id)}`;
    case 'renameDatabase':
      return phrase('RENAME DATABASE', printName(node.name), 'TO', printName(node.newName), node.force && 'FORCE');
    case 'monitor': {
      const interval = node.intervalMs !== undefined && `INTERVAL ${node.intervalMs}`;
      return phrase('MONITOR', node.id ? `SESSION ${printName(node.id)}` : 'SESSIONS', interval);
    }
    case 'stopMonitor':
      return 'STOP MONITOR';
    case 'createUser':
    case 'updateUser':
    case 'unlockUser':
    case 'createRole':
    case 'updateRole':
    case 'dropAccount':
    case 'changePermission':
    case 'changeMembership':
      return printAccessStatement(node);
    case 'startMigration':
    case 'applyMigration':
    case 'validateMigration':
    case 'dropMigration':
    case 'applyRollback':
    case 'validateRollback':
    case 'backup':
    case 'restore':
    case 'createRestorePoint':
    case 'dropRestorePoint':
    case 'lockDatabase':
    case 'unlockDatabase':
      return printLifecycleStatement(node);
    default:
      return printSchemaStatement(node);
  }
}

function printNameOrAll(name: Name | undefined): string {
  return name === undefined ? 'ALL' : quoted(name.text, '`');
}

function printShow(node: Show): string {
  switch (node.subject) {
    case 'databases':
    case 'views':
    case 'cursors':
    case 'cluster':
    case 'users':
    case 'roles':
    case 'sessions':
    case 'backups':
    case 'settings':
      return `SHOW ${node.subject.toUpperCase()}`;
    case 'restorePoints':
      return 'SHOW RESTORE POINTS';
    case 'migrations':
      return phrase(
        'SHOW MIGRATIONS',
        node.database && `FOR ${printName(node.database)}`,
        printClause('WHERE', node.where),
      );
    case 'serverStats':
      return 'SHOW SERVER STATS';
    case 'cacheStats':
      return 'SHOW CACHE STATS';
    case 'grants':
      return phrase('SHOW GRANTS', node.user && `FOR USER ${printName(node.user)}`);
    case 'preparedStatements':
      return 'SHOW PREPARED STATEMENTS';
    case 'isolationLevel':
      return 'SHOW TRANSACTION ISOLATION LEVEL';
    case 'bundles':
      return phrase('SHOW BUNDLES', node.database && `FOR ${printName(node.database)}`);
    case 'bundle':
    case 'session':
      return `SHOW ${node.subject.toUpperCase()} ${printName(node.name)}`;
    case 'view':
      return `DESCRIBE VIEW ${printName(node.name)}`;
    case 'indexes':
    case 'triggers':
      return phrase('SHOW', node.subject.toUpperCase(), printOnBundle(node.bundle));
    default:
      return unreachable(node);
  }
}
