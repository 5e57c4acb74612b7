/** The five phases of validation. All of them read one dry run: the migration against the real data, and then its undoing. */
import { formatDatetime, type Migration } from '@syndrdb/model';
import type { ErrorCode, Script, ScriptReport } from '@syndrdb/protocol';
import { formatSeconds } from '../job.ts';
import { checksumFault, type History } from './history.ts';

/** Storage nodes build indexes after the commit, so a dry run does not time that. Measured on 1M documents. */
const INDEXING_MS_PER_DOCUMENT = 0.005;

const CONSTRAINT_CODES: readonly ErrorCode[] = [
  'ERR_UNIQUE_VIOLATION',
  'ERR_REQUIRED_FIELD',
  'ERR_FOREIGN_KEY_VIOLATION',
  'ERR_TYPE_MISMATCH',
  'ERR_INVALID_VALUE',
  'ERR_TRIGGER',
  'ERR_LIMIT_EXCEEDED',
];

interface BlockingPhase {
  readonly passed: boolean;
  readonly errors: readonly string[];
}

interface WarningPhase {
  readonly passed: boolean;
  readonly warnings: readonly string[];
  readonly [detail: string]: unknown;
}

export interface ValidationReport {
  readonly syntaxPhase: BlockingPhase;
  readonly semanticPhase: BlockingPhase;
  readonly constraintPhase: BlockingPhase;
  readonly performancePhase: WarningPhase;
  readonly reversibilityPhase: WarningPhase;
  readonly canApply: boolean;
  readonly canApplyWithForce: boolean;
  readonly [detail: string]: unknown;
}

export function describeFailure({ command, message }: ScriptReport['failures'][number]): string {
  return `${message} (in ${command})`;
}

function blocking(errors: readonly string[]): BlockingPhase {
  return { passed: errors.length === 0, errors };
}

function phaseOf(code: ErrorCode): 'syntax' | 'semantic' | 'constraint' {
  return code === 'ERR_SYNTAX' ? 'syntax' : CONSTRAINT_CODES.includes(code) ? 'constraint' : 'semantic';
}

function performancePhase(
  { up }: Migration,
  { elapsedMs, unindexedCount }: ScriptReport,
  { job }: History,
): WarningPhase {
  const { maxMigrationCommands, migrationPerformanceThreshold } = job.settings;
  const estimateMs = elapsedMs + unindexedCount * INDEXING_MS_PER_DOCUMENT;
  const thresholdMs = migrationPerformanceThreshold * 1000;
  const warnings: string[] = [];
  if (up.length > maxMigrationCommands)
    warnings.push(
      `Migration contains ${up.length} commands, exceeds threshold of ${maxMigrationCommands} (maxMigrationCommands)`,
    );
  if (estimateMs > thresholdMs) {
    const times = `${formatSeconds(estimateMs)} exceeds threshold of ${formatSeconds(thresholdMs)}`;
    warnings.push(`Estimated execution time ${times} (migrationPerformanceThreshold)`);
  }
  return {
    passed: warnings.length === 0,
    warnings,
    estimatedDuration: formatSeconds(estimateMs),
    commandCount: up.length,
  };
}

function reversibilityPhase(
  { down }: Migration,
  { obstacles, caveats, removals, undo, failures }: ScriptReport,
  undoing: ScriptReport | undefined,
  { job }: History,
): WarningPhase {
  const warnings: string[] = [];
  const isGenerated = !down && !job.settings.requireExplicitDownCommands;
  if (isGenerated)
    warnings.push(...obstacles.map((obstacle) => `Cannot generate DOWN commands: ${obstacle}`), ...caveats);
  else if (!down) warnings.push('It has no DOWN commands, and requireExplicitDownCommands is set');
  else if (down.length === 0) warnings.push('Its DOWN is empty, so a rollback will undo nothing');
  // Its author's commands can put values back, but hardly what is gone.
  for (const { kind, name, documentCount } of isGenerated ? [] : removals) {
    if (documentCount > 0 && kind !== 'values')
      warnings.push(`It drops data: '${name}' in ${documentCount} document(s)`);
  }
  if (failures.length === 0)
    warnings.push(
      ...(undoing?.failures ?? []).map((failure) => `A DOWN command would fail: ${describeFailure(failure)}`),
    );
  const downCommandsGenerated = isGenerated && undoing !== undefined;
  return {
    passed: warnings.length === 0,
    warnings,
    downCommandsGenerated,
    downCommands: down ?? (downCommandsGenerated ? undo : []),
  };
}

/** Earlier migrations that are not applied yet are run first, so that a whole series can be checked ahead. */
export async function validate(migration: Migration, history: History): Promise<ValidationReport> {
  const { host, caller, settings } = history.job;
  const earlier = history.unappliedBefore(migration);
  const scripts = [...earlier.map(({ up }) => up), migration.up, ...(migration.down ? [migration.down] : [])].map(
    (commands): Script => ({ commands, firesTriggers: true }),
  );
  const reports = await history.rehearse(scripts, !migration.down && !settings.requireExplicitDownCommands);
  const [run, undoing] = reports.slice(earlier.length);
  const errorsOf = (phase: ReturnType<typeof phaseOf>): string[] =>
    run.failures.filter(({ code }) => phaseOf(code) === phase).map(describeFailure);
  const earlierErrors = earlier.flatMap(({ version }, position) =>
    reports[position].failures
      .slice(0, 1)
      .map((failure) => `version ${version}, which must be applied first, fails: ${describeFailure(failure)}`),
  );
  const phases = {
    syntaxPhase: blocking([checksumFault(migration) ?? [], errorsOf('syntax')].flat()),
    semanticPhase: blocking([...earlierErrors, ...errorsOf('semantic')]),
    constraintPhase: blocking(errorsOf('constraint')),
    performancePhase: performancePhase(migration, run, history),
    reversibilityPhase: reversibilityPhase(migration, run, undoing, history),
  };
  const canApplyWithForce = phases.syntaxPhase.passed && phases.semanticPhase.passed && phases.constraintPhase.passed;
  const canApply = Object.values(phases).every(({ passed }) => passed);
  return {
    migrationVersion: migration.version,
    validatedAt: formatDatetime(host.clock.nowMs()),
    validatedBy: caller.user,
    ...phases,
    overallResult: canApply ? 'PASS' : canApplyWithForce ? 'PASS_WITH_WARNINGS' : 'FAIL',
    canApply,
    canApplyWithForce,
  };
}
