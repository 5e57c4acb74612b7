/** `syndrdb check`: verifies the data directory of a stopped server, storage node or local cluster. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_PARTITIONS } from '@syndrdb/model';
import type { StoreReport } from '@syndrdb/storage-node';
import { checkArchive, checkLog } from '@syndrdb/wal-replication';
import { counted, printable } from '../output/text.ts';
import { tryLockDirectory } from '../server/directory-lock.ts';
import { checkStoreApart } from './store-process.ts';

type Check = readonly [path: string, run: () => Promise<string>];

/** `reports` gathers the stores that have been checked. */
function checksIn(home: string, reports: Map<string, StoreReport>): Check[] {
  const [store, log] = [join(home, 'store'), join(home, 'log')];
  const hasStore = existsSync(join(store, 'data.mdb'));
  const isClusterNode = existsSync(join(home, 'node-id'));
  const checkStore = async (): Promise<string> => {
    if (!hasStore) throw new Error('data.mdb is missing');
    const report = checkStoreApart(store);
    const { position, checksums, documentCount, entryCount } = report;
    const differing = [...reports].filter(
      ([, other]) =>
        other.position?.version === position?.version &&
        [...checksums].some(([partition, checksum]) => (other.checksums.get(partition) ?? checksum) !== checksum),
    );
    reports.set(home, report);
    const faults = [
      ...report.faults,
      ...differing.map(([other]) => `its documents differ from the copies in ${other}`),
    ];
    if (faults.length > 0) throw new AggregateError(faults);
    return `version ${position?.version ?? 0}, ${counted(documentCount, 'document')}, ${counted(entryCount, 'index key')}`;
  };
  const checkOwnLog = async (): Promise<string> => {
    if (!existsSync(log)) throw new Error('it is missing: put it back, or restore from a backup');
    // A store that cannot be read says nothing of the log.
    return checkLog(log, hasStore ? reports.get(home) : {});
  };
  const [ownArchive, sharedArchive] = [join(log, 'archive'), join(home, 'archive')];
  // A cluster's node follows the log in NATS.
  const needsLog = hasStore && !isClusterNode;
  const all: [isDue: boolean, ...Check][] = [
    [hasStore || isClusterNode, store, checkStore],
    [needsLog || existsSync(log), log, checkOwnLog],
    [existsSync(ownArchive), ownArchive, () => checkArchive(ownArchive, log)],
    [existsSync(sharedArchive), sharedArchive, () => checkArchive(sharedArchive)],
  ];
  return all.flatMap(([isDue, ...check]) => (isDue ? [check] : []));
}

/** Only copies at one version can be compared, so it says how many were. */
async function checkPartitions(reports: readonly StoreReport[]): Promise<string> {
  const versions = ALL_PARTITIONS.map((partition) =>
    reports.filter(({ checksums }) => checksums.has(partition)).map(({ position }) => position?.version),
  );
  const lostCount = versions.filter((copies) => copies.length === 0).length;
  if (lostCount > 0) throw new Error(`no store that can be read has ${lostCount} of the ${versions.length} partitions`);
  const comparedCount = versions.filter((copies) => new Set(copies).size < copies.length).length;
  return `${versions.length} partitions, of which ${comparedCount} have copies at one version to compare`;
}

export async function runCheck(directory: string): Promise<number> {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`directory '${directory}' not found`);
  const members = readdirSync(directory).filter((name) => /^(?:storage-node-\d+|slot-\d+|wal-replication)$/.test(name));
  const homes = [directory, ...members.map((name) => join(directory, name))];
  const reports = new Map<string, StoreReport>();
  const checks = homes.flatMap((home) => checksIn(home, reports));
  if (checks.length === 0) throw new Error(`${directory} is not a data directory: it has no store or log`);
  const isWholeCluster = members.some((name) => name.startsWith('storage-node-'));
  if (isWholeCluster) checks.push([directory, () => checkPartitions([...reports.values()])]);
  // The locks last as long as the process.
  const busy = homes.find((home) => !tryLockDirectory(home));
  if (busy) throw new Error(`${busy} is in use: stop its server first`);

  let faultCount = 0;
  for (const [path, run] of checks) {
    const lines = await run().then(
      (found) => [`ok       ${path}: ${found}`],
      (error: Error) => {
        faultCount++;
        return (error instanceof AggregateError ? error.errors : [error.message]).map(
          (fault) => `DAMAGED  ${path}: ${fault}`,
        );
      },
    );
    for (const line of lines) process.stdout.write(`${printable(line)}\n`);
  }
  return faultCount > 0 ? 1 : 0;
}
