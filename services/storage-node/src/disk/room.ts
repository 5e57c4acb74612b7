/** How much more data the node can take, given the disk, the store's free pages, and what is yet to be checkpointed. */
import type { Store } from '../store/store.ts';
import type { Reserve } from './reserve.ts';

/** What a byte of a commit may take of the store, whose pages are not full, and are copied when they change. */
const STORE_BYTES_PER_BYTE = 3;
/** The disk is looked at again when this share of the room has been written since. */
const REMEASURE_SHARE = 1 / 32;

export class Room {
  /** Of commits. */
  bytes = Number.MAX_SAFE_INTEGER;
  /** Whether the disk has less to spare than the store takes. */
  isShort = false;
  readonly #store: Store;
  readonly #reserve?: Reserve;
  #measuredPendingBytes = 0;

  /** Without a reserve there is no disk to look at. */
  constructor(store: Store, reserve: Reserve | undefined) {
    this.#store = store;
    this.#reserve = reserve;
  }

  measure(pendingBytes: number): void {
    if (!this.#reserve) return;
    const { storeBytes, logBytes } = this.#reserve.measure();
    const { reusableBytes } = this.#store;
    const storeRoom = (Math.max(storeBytes, 0) + reusableBytes) / STORE_BYTES_PER_BYTE - pendingBytes;
    this.bytes = Math.max(0, Math.floor(Math.min(storeRoom, logBytes, Number.MAX_SAFE_INTEGER)));
    this.isShort = storeBytes < this.#store.sizeBytes;
    this.#measuredPendingBytes = pendingBytes;
  }

  notePending(pendingBytes: number): void {
    if (Math.abs(pendingBytes - this.#measuredPendingBytes) > REMEASURE_SHARE * this.bytes) this.measure(pendingBytes);
  }
}
