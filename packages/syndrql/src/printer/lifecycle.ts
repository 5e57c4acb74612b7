/** The statements about migrations and backups, as text. */
import { unreachable } from '@syndrdb/model';
import { quoted } from '../lexer/quoting.ts';
import type { Backup, LifecycleStatement, RestoreTarget, StartMigration } from '../syntax/lifecycle.ts';
import { phrase, printName } from './text.ts';

export function printLifecycleStatement(node: LifecycleStatement): string {
  switch (node.kind) {
    case 'startMigration':
      return printStartMigration(node);
    case 'applyMigration':
      return phrase(`APPLY MIGRATION WITH VERSION ${node.version}`, node.force && 'FORCE');
    case 'validateMigration':
      return `VALIDATE MIGRATION WITH VERSION ${node.version}`;
    case 'dropMigration':
      return `DROP MIGRATION WITH VERSION ${node.version}`;
    case 'applyRollback':
      return `APPLY ROLLBACK TO VERSION ${node.version}`;
    case 'validateRollback':
      return `VALIDATE ROLLBACK TO VERSION ${node.version}`;
    case 'backup':
      return printBackup(node);
    case 'restore':
      return phrase(
        `RESTORE DATABASE FROM ${printName(node.path)} AS ${printName(node.name)}`,
        node.target && `TO ${printTarget(node.target)}`,
        node.force && 'WITH FORCE',
      );
    case 'createRestorePoint':
      return `CREATE RESTORE POINT ${printName(node.name)}`;
    case 'dropRestorePoint':
      return phrase('DROP RESTORE POINT', node.ifExists && 'IF EXISTS', printName(node.name));
    case 'lockDatabase':
      return phrase(
        'LOCK DATABASE',
        printName(node.name),
        labelled('FOR', node.reason),
        labelled('COMMENT', node.comment),
      );
    case 'unlockDatabase':
      return `UNLOCK DATABASE ${printName(node.name)}`;
    default:
      return unreachable(node);
  }
}

function labelled(keyword: string, text: string | undefined): string | undefined {
  return text === undefined ? undefined : `${keyword} ${quoted(text, '"')}`;
}

function printStartMigration({ version, description, up, down }: StartMigration): string {
  const options = phrase(version !== undefined && `VERSION ${version}`, labelled('DESCRIPTION', description));
  const terminated = (commands: readonly string[]): string => commands.map((command) => `${command};`).join(' ');
  return phrase(
    'START MIGRATION',
    options && `WITH ${options}`,
    terminated(up),
    down && phrase('DOWN', terminated(down)),
    'COMMIT',
  );
}

function printBackup({ name, path, compression, includeIndexes }: Backup): string {
  const options = [
    ...(compression ? [`COMPRESSION = '${compression}'`] : []),
    ...(includeIndexes === undefined ? [] : [`INCLUDE_INDEXES = ${includeIndexes}`]),
  ];
  return phrase(
    `BACKUP DATABASE ${printName(name)} TO ${printName(path)}`,
    options.length > 0 && `WITH ${options.join(', ')}`,
  );
}

function printTarget(target: RestoreTarget): string {
  if (target.by === 'time') return `POINT IN TIME ${printName(target.time)}`;
  return target.by === 'version' ? `LSN ${target.version}` : `RESTORE POINT ${printName(target.name)}`;
}
