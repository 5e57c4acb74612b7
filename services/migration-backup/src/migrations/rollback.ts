/** VALIDATE ROLLBACK and APPLY ROLLBACK: the down commands of every version above the target, newest first. */
import type { Migration } from '@syndrdb/model';
import { hasCode, type Removal, type Script } from '@syndrdb/protocol';
import { checksumFault, type History, refusal } from './history.ts';
import { describeFailure } from './validation.ts';

function toReverse(targetVersion: number, history: History): Migration[] {
  const { currentVersion, migrations } = history;
  if (targetVersion >= currentVersion)
    throw refusal(`invalid target version ${targetVersion}: it must be below the current version, ${currentVersion}`);
  if (targetVersion > 0 && !migrations.some(({ version }) => version === targetVersion))
    throw refusal(
      `invalid target version ${targetVersion}: there is no such migration`,
      'Version 0 is before the first.',
    );
  return migrations.filter(({ version, status }) => version > targetVersion && status === 'APPLIED').reverse();
}

function downScript({ version, down, generatedDown }: Migration): Script {
  return { commands: down ?? generatedDown ?? [], firesTriggers: down !== undefined, undoes: version };
}

function faultsOf(migration: Migration): string[] {
  const { version, down, generatedDown, obstacles = [] } = migration;
  if (down ?? generatedDown) return [checksumFault(migration) ?? []].flat();
  return [
    `Migration version ${version} is missing DOWN commands`,
    ...obstacles.map((obstacle) => `Cannot auto-generate DOWN for irreversible operation: ${obstacle}`),
  ];
}

function describeLoss({ kind, name, documentCount }: Removal): string {
  const documents = `${documentCount} document(s)`;
  if (kind === 'bundle') return `bundle '${name}' with its ${documents}`;
  return kind === 'documents' ? `${documents} of bundle '${name}'` : `the values of '${name}' in ${documents}`;
}

export async function validateRollback(targetVersion: number, history: History): Promise<object> {
  const reversed = toReverse(targetVersion, history);
  const errors = reversed.flatMap(faultsOf);
  const reports = errors.length > 0 ? [] : await history.rehearse(reversed.map(downScript));
  for (const [position, { failures }] of reports.entries()) {
    const prefix = `DOWN command validation failed for version ${reversed[position].version}`;
    errors.push(...failures.map((failure) => `${prefix}: ${describeFailure(failure)}`));
  }
  const removals = reports.flatMap((report) => report.removals);
  const namesOf = (wanted: Removal['kind']): string[] =>
    removals.filter(({ kind }) => kind === wanted).map(({ name }) => name);
  const losses = removals.filter(({ documentCount }) => documentCount > 0);
  const deleted = losses.filter(({ kind }) => kind === 'bundle' || kind === 'documents');
  // Without a whole dry run, any count would be too low.
  const canRollback = errors.length === 0;
  const report = {
    canRollback,
    currentVersion: history.currentVersion,
    targetVersion,
    migrationsToReverse: reversed.map(({ version }) => version),
    downCommands: Object.fromEntries(reversed.map((migration) => [migration.version, downScript(migration).commands])),
    dataImpact: {
      bundlesDropped: namesOf('bundle'),
      fieldsRemoved: namesOf('field'),
      relationshipsRemoved: namesOf('relationship'),
      indexesDropped: namesOf('index'),
      documentsDeleted: canRollback ? deleted.reduce((total, { documentCount }) => total + documentCount, 0) : null,
      estimatedDataLoss: canRollback ? losses.map(describeLoss).join('; ') || 'None' : 'Unknown',
    },
    warnings: [
      ...losses.map((loss) => `Rollback will lose ${describeLoss(loss)}`),
      ...reversed
        .filter(({ down }) => down?.length === 0)
        .map(({ version }) => `Version ${version} has an empty DOWN, so nothing of it will be undone`),
    ],
    errors,
  };
  return { message: `Rollback to version ${targetVersion} validation complete`, targetVersion, report };
}

export async function applyRollback(targetVersion: number, history: History): Promise<object> {
  const reversed = toReverse(targetVersion, history);
  const faults = reversed.flatMap(faultsOf);
  if (faults.length > 0) throw refusal(`rollback failed: ${faults.join('. ')}`, 'Restore a backup from before it.');
  const rolledBackAtMs = history.job.host.clock.nowMs();
  const put = reversed.map(
    (migration): Migration => ({
      ...migration,
      status: 'ROLLED_BACK',
      appliedAtMs: undefined,
      generatedDown: undefined,
      footprint: undefined,
      rolledBackAtMs,
    }),
  );
  try {
    await history.change({ scripts: reversed.map(downScript), put });
  } catch (error) {
    if (!hasCode(error, 'ERR_MIGRATION')) throw error;
    throw refusal(`rollback failed: DOWN command failed: ${error.message}`, 'Nothing was changed.');
  }
  return { message: `Database rolled back to version ${targetVersion} successfully`, targetVersion };
}
