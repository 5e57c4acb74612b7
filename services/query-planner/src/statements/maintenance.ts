/** Statements for operators. */
import type { Name } from '@syndrdb/syndrql';
import { chosenBundles } from '../inspection/show.ts';
import { listResult, messageResult, type Result } from '../results/result.ts';
import type { StatementRun } from '../session/statement-run.ts';
import type { StatementContext } from '../statement-context.ts';

export async function analyze(context: StatementContext, name?: Name): Promise<Result> {
  const { transaction, services, cancellation } = context;
  const bundles = chosenBundles(context, name);
  for (const bundle of bundles) {
    const stored = transaction.storedForm(bundle);
    if (stored) await services.statistics.analyze(stored, transaction.snapshot, cancellation);
  }
  return messageResult(`Statistics refreshed for ${bundles.length} bundle(s)`, { bundle_count: bundles.length });
}

export async function checkpoint({
  transaction: { snapshot },
  services,
  cancellation,
}: StatementContext): Promise<Result> {
  await services.router.onEveryNode((node) => node.checkpoint(snapshot.version, cancellation));
  return messageResult('Checkpoint completed successfully', { version: snapshot.version });
}

export async function vacuum({ transaction: { snapshot }, services, cancellation }: StatementContext): Promise<Result> {
  const counts = await services.router.onEveryNode((node) => node.vacuum(snapshot.version, cancellation));
  return messageResult('Vacuum completed successfully', {
    reclaimed_keys: counts.reduce((total, count) => total + count, 0),
  });
}

export async function showCluster({ session, cancellation }: StatementRun): Promise<Result> {
  return listResult(await session.services.cluster.members(cancellation));
}

export async function drainNode({ session, cancellation }: StatementRun, { text: node }: Name): Promise<Result> {
  await session.services.cluster.drainNode(node, cancellation);
  return messageResult(`Node '${node}' is drained: it holds no partitions, and can be stopped`, { node });
}
