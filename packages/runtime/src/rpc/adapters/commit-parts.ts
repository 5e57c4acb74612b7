/** A commit's writes, to and from their message. Millions would take seconds at once, so a large commit goes in parts. */
import type { Steps } from '@syndrdb/model';
import { Cancellation, type CommitRequest } from '@syndrdb/protocol';
import * as wire from '@syndrdb/protocol/generated/wal_replication';
import { guardHeap } from '../../heap-guard.ts';
import type { Clock } from '../../host.ts';
import { Pacer } from '../../timing.ts';
import { encode } from '../framing.ts';
import { keyFromWire, keyToWire, mutationFromWire, mutationToWire } from './messages.ts';

const PART_ITEMS = 2048;

type Writes = Pick<CommitRequest, 'mutations' | 'touchedKeys'>;
type WireWrites = Pick<wire.CommitRequest, 'mutations' | 'touchedKeys' | 'parts'>;

export function* writesToWire({ mutations, touchedKeys }: Writes): Steps<WireWrites> {
  const partAt = (start: number): wire.CommitPart => ({
    mutations: mutations.slice(start, start + PART_ITEMS).map(mutationToWire),
    touchedKeys: touchedKeys.slice(start, start + PART_ITEMS).map(keyToWire),
  });
  const parts: Buffer[] = [];
  for (let start = PART_ITEMS; start < Math.max(mutations.length, touchedKeys.length); start += PART_ITEMS) {
    parts.push(encode(wire.CommitPart, partAt(start)));
    yield;
  }
  return { ...partAt(0), parts };
}

function* writesFromWire(message: WireWrites): Steps<Writes> {
  const [mutations, touchedKeys] = [message.mutations.map(mutationFromWire), message.touchedKeys.map(keyFromWire)];
  for (const bytes of message.parts) {
    guardHeap();
    const part = wire.CommitPart.decode(bytes);
    mutations.push(...part.mutations.map(mutationFromWire));
    touchedKeys.push(...part.touchedKeys.map(keyFromWire));
    yield;
  }
  return { mutations, touchedKeys };
}

/** A slow commit may be sent again while the first request is still under way. They share one copy of its writes. */
export class ReceivedWrites {
  readonly #clock: Clock;
  readonly #byId = new Map<string, Promise<Writes>>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  async use<Outcome>(request: wire.CommitRequest, commit: (writes: Writes) => Promise<Outcome>): Promise<Outcome> {
    const known = this.#byId.get(request.id);
    if (known) return commit(await known);
    const writes = new Pacer(this.#clock, new Cancellation()).finish(writesFromWire(request));
    if (request.parts.length > 0) this.#byId.set(request.id, writes);
    try {
      return await commit(await writes);
    } finally {
      this.#byId.delete(request.id);
    }
  }
}
