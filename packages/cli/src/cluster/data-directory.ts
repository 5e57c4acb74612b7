/**
 * A storage node's directory and the identity kept in it. Replicas that share one volume each claim a free slot in it;
 * the kernel holds the claim, so it ends with the process.
 */
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Host, randomHex, type Settings } from '@syndrdb/runtime';
import { lockDirectory, tryLockDirectory } from '../server/directory-lock.ts';

const SLOT_NAME = /^slot-(\d+)$/;
const IN_USE_MARK = 'holds-partitions';
const MARK_PERIOD_MS = 10_000;

export interface NodeDirectory {
  readonly path: string;
  readonly nodeId: string;
  /**
   * Call it often. The slot that held partitions most lately is claimed first: before that of a node that was lost and
   * replaced, and before that of a drained one.
   */
  markInUse(holdsPartitions: boolean): void;
  release(): void;
}

function claimSlot(parent: string): { path: string; release: () => void } {
  const numbers = existsSync(parent)
    ? readdirSync(parent)
        .flatMap((name) => SLOT_NAME.exec(name)?.[1] ?? [])
        .map(Number)
    : [];
  const pathOf = (number: number): string => join(parent, `slot-${number}`);
  const lastUsedMs = (number: number): number =>
    statSync(join(pathOf(number), IN_USE_MARK), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  numbers.sort((left, right) => lastUsedMs(right) - lastUsedMs(left) || left - right);
  for (let unused = Math.max(0, ...numbers) + 1; ; ) {
    const path = pathOf(numbers.shift() ?? unused++);
    const release = tryLockDirectory(path);
    if (release) return { path, release };
  }
}

/** An emptied directory gets a new identity, so that a node is never trusted for data that it no longer has. */
function identityIn(directory: string, host: Host): string {
  const path = join(directory, 'node-id');
  if (!existsSync(path)) {
    writeFileSync(`${path}.new`, `node-${randomHex(host, 4)}\n`, { flush: true });
    renameSync(`${path}.new`, path);
  }
  return readFileSync(path, 'utf8').trim();
}

export function claimNodeDirectory({ dataDir, dataSlots }: Settings, host: Host): NodeDirectory {
  const { path, release } = dataSlots ? claimSlot(dataDir) : { path: dataDir, release: lockDirectory(dataDir) };
  const mark = join(path, IN_USE_MARK);
  let isMarked = existsSync(mark);
  let markedAtMs = Number.NEGATIVE_INFINITY;
  const markInUse = (holdsPartitions: boolean): void => {
    const nowMs = host.clock.monotonicMs();
    if (holdsPartitions === isMarked && nowMs - markedAtMs < MARK_PERIOD_MS) return;
    [isMarked, markedAtMs] = [holdsPartitions, nowMs];
    try {
      if (holdsPartitions) writeFileSync(mark, '\n');
      else rmSync(mark, { force: true });
    } catch (error) {
      host.logger.warn({ err: error, path: mark }, 'the slot could not be marked');
    }
  };
  return { path, nodeId: identityIn(path, host), markInUse, release };
}
