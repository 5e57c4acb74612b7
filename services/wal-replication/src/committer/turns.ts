/**
 * Turns on keys, for statements that keep losing conflicts. A turn is granted when no earlier one overlaps it, so they
 * are served in order and cannot deadlock. It only holds other writers back: its holder's commit is checked like any other.
 */
import type { Key } from '@syndrdb/model';
import { TURN_LEASE_MS, type TurnRequest } from '@syndrdb/protocol';
import type { Clock } from '@syndrdb/runtime';
import { KeyRegion } from './key-region.ts';

interface Turn {
  readonly region: KeyRegion;
  readonly onGranted: () => void;
  isGranted: boolean;
  stopLease: () => void;
}

export class Turns {
  readonly #clock: Clock;
  readonly #onEnded: () => void;
  /** In order of arrival. */
  readonly #turns = new Map<string, Turn>();

  /** `onEnded` runs before the next turns are granted, so that the commits held back get their chance first. */
  constructor(clock: Clock, onEnded: () => void) {
    this.#clock = clock;
    this.#onEnded = onEnded;
  }

  /** Also resolves if the turn ends without having been granted. */
  take({ id, footprint }: TurnRequest): Promise<void> {
    this.end(id);
    return new Promise((onGranted) => {
      this.#turns.set(id, { region: new KeyRegion(footprint), onGranted, isGranted: false, stopLease: () => {} });
      this.renew(id);
      this.#grant();
    });
  }

  renew(id: string): void {
    const turn = this.#turns.get(id);
    turn?.stopLease();
    if (turn) turn.stopLease = this.#clock.after(TURN_LEASE_MS, () => this.end(id));
  }

  end(id: string): void {
    const turn = this.#turns.get(id);
    if (!turn) return;
    this.#turns.delete(id);
    turn.stopLease();
    turn.onGranted();
    this.#onEnded();
    this.#grant();
  }

  endAll(): void {
    for (const id of [...this.#turns.keys()].reverse()) this.end(id);
  }

  /** A commit that has a turn of its own is never held, or two holders could wait for each other. */
  holdsBack(writtenKeys: readonly Key[], ownTurnId: string | undefined): boolean {
    if (this.#turns.size === 0 || (ownTurnId !== undefined && this.#turns.get(ownTurnId)?.isGranted)) return false;
    return [...this.#turns.values()].some(
      ({ isGranted, region }) => isGranted && writtenKeys.some((key) => region.has(key)),
    );
  }

  #grant(): void {
    const earlier: Turn[] = [];
    for (const turn of this.#turns.values()) {
      if (!turn.isGranted && !earlier.some(({ region }) => region.overlaps(turn.region))) {
        turn.isGranted = true;
        turn.onGranted();
      }
      earlier.push(turn);
    }
  }
}
