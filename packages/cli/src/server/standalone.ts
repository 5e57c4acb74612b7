/** Standalone: every service in one process, joined by plain calls. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Gateway } from '@syndrdb/gateway';
import { MigrationBackupService } from '@syndrdb/migration-backup';
import { genesisMutations, type Mutation } from '@syndrdb/model';
import type { Cancellation } from '@syndrdb/protocol';
import { Planner } from '@syndrdb/query-planner';
import { type Host, randomHex, type Settings, StartupError } from '@syndrdb/runtime';
import { Storage } from '@syndrdb/storage-node';
import { localFeed, openSegmentLog, WalReplication } from '@syndrdb/wal-replication';
import { lockDirectory } from './directory-lock.ts';
import { type Closer, type Listening, type Running, type Shared, start } from './lifecycle.ts';
import { STANDALONE_NODE_ID, standaloneCluster } from './standalone-cluster.ts';

/** Resolves once recovery is done and the ports are open. By default a fatal failure becomes an uncaught exception. */
export function startStandalone(
  settings: Settings,
  host: Host,
  onFatal: (error: Error) => void = throwUncaught,
): Promise<Running> {
  return start(standaloneServices, { settings, host, onFatal });
}

export async function standaloneServices(
  shared: Shared,
  closers: Closer[],
  starting: Cancellation,
): Promise<Listening> {
  const { settings, host } = shared;
  const { dataDir } = settings;
  closers.push(lockDirectory(dataDir));

  const [directory, logDirectory] = [join(dataDir, 'store'), join(dataDir, 'log')];
  if (existsSync(directory) && !existsSync(logDirectory))
    throw new StartupError(
      `${dataDir} has data, but its log, ${logDirectory}, is missing: put it back, or restore from a backup`,
    );
  let releaseReserve = (): boolean => false;
  const log = await openSegmentLog({ ...shared, directory: logDirectory, releaseReserve: () => releaseReserve() });
  closers.push(() => log.close());

  const genesis = (): Mutation[] => genesisMutations(host.clock.nowMs(), () => [STANDALONE_NODE_ID]);
  const committer = await WalReplication.start({ ...shared, log, genesis });
  closers.push(() => committer.stop());

  const storage = await Storage.open({
    ...shared,
    directory,
    nodeId: STANDALONE_NODE_ID,
    feed: localFeed(log, committer),
  });
  releaseReserve = () => storage.releaseReserve();
  closers.push(() => storage.close());
  await storage.whenApplied(committer.lastVersion, starting);

  const cluster = standaloneCluster(storage, committer, {
    gateway: () => gateway,
    migrationBackup: () => migrationBackup,
  });
  const planner = new Planner({ committer, cluster, settings, host });
  closers.push(() => planner.stop());

  const migrationBackup: MigrationBackupService = new MigrationBackupService({
    ...shared,
    id: randomHex(host, 4),
    planner: planner.jobs,
    log: log.history,
    isAlive: () => false,
  });
  closers.push(() => migrationBackup.stop());

  const gateway: Gateway = new Gateway({ ...shared, planner });
  closers.push(() => gateway.stop());
  await gateway.prepare();
  await gateway.listen();
  return { port: gateway.port, httpPort: gateway.httpPort, reload: () => gateway.reloadCertificate() };
}

function throwUncaught(error: Error): void {
  process.nextTick(() => {
    throw error;
  });
}
