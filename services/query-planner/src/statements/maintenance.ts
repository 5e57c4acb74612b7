/** Statements for operators. */
import type { StorageNode } from '@syndrdb/protocol';
import type { Name, StatementOf } from '@syndrdb/syndrql';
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

/** It holds no snapshot, which would keep the space that it is to free. */
export async function vacuum({ full }: StatementOf<'vacuum'>, run: StatementRun): Promise<Result> {
  const { cancellation } = run;
  const { transactions, cluster } = run.session.services;
  const snapshot = await transactions.snapshots.open(cancellation);
  transactions.snapshots.release(snapshot);
  if (full) run.liftDeadline();
  let [keyCount, returnedBytes] = [0, 0];
  const vacuumOn = async (node: StorageNode): Promise<void> => {
    const outcome = await node.vacuum(snapshot.version, full, cancellation);
    keyCount += outcome.keyCount;
    returnedBytes += outcome.returnedBytes;
  };
  const nodes = [...cluster.storageNodes().values()];
  if (full) {
    // Nodes may share a disk, which then needs room for one copy only. One that fails must not keep the others from it.
    const failures: unknown[] = [];
    for (const node of nodes) await vacuumOn(node).catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  } else await Promise.all(nodes.map(vacuumOn));
  return messageResult('Vacuum completed successfully', {
    reclaimed_keys: keyCount,
    returned_bytes: full ? returnedBytes : undefined,
  });
}

export async function showCluster({ session, cancellation }: StatementRun): Promise<Result> {
  return listResult(await session.services.cluster.members(cancellation));
}

export async function drainNode({ session, cancellation }: StatementRun, { text: node }: Name): Promise<Result> {
  await session.services.cluster.drainNode(node, cancellation);
  return messageResult(`Node '${node}' is drained: it holds no partitions, and can be stopped`, { node });
}
