/** VACUUM on one node: waiting until dropped data is deleted, and with FULL, giving the store's free pages back to the disk. */
import {
  type Cancellation,
  DatabaseError,
  hasCode,
  SNAPSHOT_RETENTION_MS,
  type VacuumOutcome,
} from '@syndrdb/protocol';
import { type Host, isOutOfSpace, MEBIBYTE, Pacer } from '@syndrdb/runtime';
import type { Reserve } from './disk/reserve.ts';
import type { Replica } from './replica.ts';
import { TICK_MS } from './store/history.ts';
import type { Store } from './store/store.ts';

/** A checkpoint may have to wait for one step. The short ones are for the last of the disk's room. */
const STEP_BYTES = [8 * MEBIBYTE, MEBIBYTE, MEBIBYTE / 8];
/** Pages are not full, so a step takes more of the disk than its entries. */
const DISK_BYTES_PER_BYTE = 2;
/** After this long, only a transaction or a cursor that is still open keeps an earlier checkpoint. */
const RELEASE_WAIT_MS = SNAPSHOT_RETENTION_MS + 2 * TICK_MS;

export interface VacuumOptions {
  readonly replica: Replica;
  readonly store: Store;
  readonly reserve?: Reserve;
  readonly host: Host;
}

function noRoomForCopy({ path }: Store): DatabaseError {
  return new DatabaseError(
    'ERR_DISK_FULL',
    `the disk is full: VACUUM FULL has no room for a copy of the data in ${path}`,
    {
      hint: 'That file is as it was, and new documents can use the free space inside it.',
    },
  );
}

export class Vacuum {
  readonly #options: VacuumOptions;
  #compacting?: Promise<void>;

  constructor(options: VacuumOptions) {
    this.#options = options;
  }

  async run(isFull: boolean, cancellation: Cancellation): Promise<VacuumOutcome> {
    const { replica, store } = this.#options;
    const { counts } = replica.checkpointer;
    const { garbage } = replica.state;
    const [spaces, countBefore] = [[...garbage], counts.reclaimedKeys];
    await replica.flush(cancellation);
    await replica.untilCheckpoints(() => !spaces.some((space) => garbage.has(space)), cancellation);
    await replica.flush(cancellation);
    const bytesBefore = store.sizeBytes;
    if (isFull) await this.#compactAlone(cancellation);
    const returnedBytes = isFull ? Math.max(0, bytesBefore - store.sizeBytes) : 0;
    if (isFull || replica.room.isShort) await this.#whenPagesAreReleased(cancellation);
    return { keyCount: counts.reclaimedKeys - countBefore, returnedBytes };
  }

  /** Resolves once nothing here uses the store. The cancellation that `run` was given must have come first. */
  async whenStopped(): Promise<void> {
    await this.#compacting?.catch(() => undefined);
  }

  async #compactAlone(cancellation: Cancellation): Promise<void> {
    if (this.#compacting) throw new DatabaseError('ERR_INVALID_STATEMENT', 'another VACUUM FULL is running');
    this.#compacting = this.#compact(cancellation);
    await this.#compacting.finally(() => (this.#compacting = undefined));
  }

  async #compact(cancellation: Cancellation): Promise<void> {
    const { replica, store, reserve, host } = this.#options;
    const stepBytes = (): number => {
      cancellation.throwIfCancelled();
      const bytes = STEP_BYTES.find((size) => reserve?.lend(DISK_BYTES_PER_BYTE * size) ?? true);
      if (bytes === undefined) throw noRoomForCopy(store);
      return bytes;
    };
    // LMDB writes its lock file through a map, where a full disk would end the process.
    stepBytes();
    try {
      await store.compact(stepBytes, new Pacer(host.clock, cancellation));
    } catch (error) {
      if (hasCode(error, 'ERR_DATA_DAMAGED')) replica.noteDamage(error);
      throw isOutOfSpace(error) ? noRoomForCopy(store) : error;
    }
    // Reads move to the new file with the next checkpoint.
    await replica.flush(cancellation, true);
  }

  /** Space is of no use until the snapshots that may still read it are gone. */
  async #whenPagesAreReleased(cancellation: Cancellation): Promise<void> {
    const { replica, store, host } = this.#options;
    const endMs = host.clock.monotonicMs() + RELEASE_WAIT_MS;
    await replica.conditions.until(() => !replica.history.hasPast || host.clock.monotonicMs() >= endMs, cancellation);
    if (!replica.history.hasPast) await cancellation.race(store.whenReplacedFilesAreClosed());
    replica.measureRoom();
  }
}
