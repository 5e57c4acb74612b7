/** Standalone: every service in one process, joined by plain calls. They stop in the reverse of the order they start in. */
import { join } from 'node:path';
import { Gateway } from '@syndrdb/gateway';
import { genesisMutations, type Mutation } from '@syndrdb/model';
import { Cancellation, DatabaseError } from '@syndrdb/protocol';
import { Planner } from '@syndrdb/query-planner';
import type { Host, Settings } from '@syndrdb/runtime';
import { Storage } from '@syndrdb/storage-node';
import { openSegmentLog, WalReplication } from '@syndrdb/wal-replication';
import { lockDirectory } from './directory-lock.ts';
import { STANDALONE_NODE_ID, standaloneCluster } from './standalone-cluster.ts';

export interface Standalone {
  readonly port: number;
  readonly httpPort: number;
  /** Lets running statements and commits finish, checkpoints, and releases the data directory. */
  stop(): Promise<void>;
}

interface Shared {
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
}

type Closer = () => void | Promise<void>;

/**
 * Resolves once recovery is done and the ports are open. A failure that the server cannot survive rejects the start, or
 * later goes to `onFatal`, which by default makes it an uncaught exception.
 */
export async function startStandalone(
  settings: Settings,
  host: Host,
  onFatal: (error: Error) => void = throwUncaught,
): Promise<Standalone> {
  const closers: Closer[] = [];
  const starting = new Cancellation();
  let reportFatal = (error: Error): void => starting.cancel(new DatabaseError('ERR_INTERNAL', error.message));
  try {
    const gateway = await startServices({ settings, host, onFatal: (error) => reportFatal(error) }, closers, starting);
    starting.throwIfCancelled();
    reportFatal = onFatal;
    let stopped: Promise<void> | undefined;
    return { port: gateway.port, httpPort: gateway.httpPort, stop: () => (stopped ??= closeAll(closers)) };
  } catch (error) {
    const cause = starting.reason ?? error;
    await closeAll(closers).catch((err) => host.logger.debug({ err }, 'closing after a failed start failed'));
    throw cause;
  }
}

async function startServices(shared: Shared, closers: Closer[], starting: Cancellation): Promise<Gateway> {
  const { settings, host } = shared;
  const { dataDir } = settings;
  closers.push(lockDirectory(dataDir));

  const log = await openSegmentLog({ ...shared, directory: join(dataDir, 'log') });
  closers.push(() => log.close());

  const genesis = (): Mutation[] => genesisMutations(host.clock.nowMs(), () => [STANDALONE_NODE_ID]);
  const committer = await WalReplication.start({ ...shared, log, genesis });
  closers.push(() => committer.stop());

  const directory = join(dataDir, 'store');
  const storage = await Storage.open({ ...shared, directory, nodeId: STANDALONE_NODE_ID, feed: committer.feed });
  closers.push(() => storage.close());
  await storage.whenApplied(committer.lastVersion, starting);

  const cluster = standaloneCluster(storage, committer);
  const planner = new Planner({ committer, cluster, spillDirectory: join(dataDir, 'spill'), settings, host });
  closers.push(() => planner.stop());

  const gateway = await Gateway.start({ planner, settings, host });
  closers.push(() => gateway.stop());
  return gateway;
}

/** Runs them all, last first, even if one fails. */
async function closeAll(closers: Closer[]): Promise<void> {
  try {
    await closers.pop()?.();
  } finally {
    if (closers.length > 0) await closeAll(closers);
  }
}

function throwUncaught(error: Error): void {
  process.nextTick(() => {
    throw error;
  });
}
