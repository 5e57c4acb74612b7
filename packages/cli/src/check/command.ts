/** `syndrdb check`: verifies the data directory of a stopped server, storage node or local cluster. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkStoreIn, type StoreReport } from '@syndrdb/storage-node';
import { checkArchive, checkLog } from '@syndrdb/wal-replication';
import { counted, printable } from '../output/text.ts';
import { tryLockDirectory } from '../server/directory-lock.ts';

type Check = readonly [path: string, run: () => Promise<string>];

/** `reports` gathers the stores that have been checked. */
function checksIn(home: string, reports: Map<string, StoreReport>): Check[] {
  const [store, log] = [join(home, 'store'), join(home, 'log')];
  const checkStore = async (): Promise<string> => {
    const report = await checkStoreIn(store);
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
  const archives = [join(log, 'archive'), join(home, 'archive')].map((path): Check => [path, () => checkArchive(path)]);
  const all: Check[] = [[store, checkStore], [log, () => checkLog(log, reports.get(home)?.position)], ...archives];
  return all.filter(([path]) => existsSync(path));
}

export async function runCheck(directory: string): Promise<number> {
  if (!existsSync(directory)) throw new Error(`directory '${directory}' not found`);
  const members = readdirSync(directory).filter((name) => /^(?:storage-node-\d+|slot-\d+|wal-replication)$/.test(name));
  const homes = [directory, ...members.map((name) => join(directory, name))];
  const reports = new Map<string, StoreReport>();
  const checks = homes.flatMap((home) => checksIn(home, reports));
  if (checks.length === 0) throw new Error(`${directory} is not a data directory: it has no store or log`);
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
