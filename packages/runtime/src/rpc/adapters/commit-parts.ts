/** A commit's writes, to and from their message. Millions would take seconds at once, so a large commit goes in parts. */
import type { Steps } from '@syndrdb/model';
import type { CommitRequest } from '@syndrdb/protocol';
import * as wire from '@syndrdb/protocol/generated/wal_replication';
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

export function* writesFromWire(message: WireWrites): Steps<Writes> {
  const [mutations, touchedKeys] = [message.mutations.map(mutationFromWire), message.touchedKeys.map(keyFromWire)];
  for (const bytes of message.parts) {
    const part = wire.CommitPart.decode(bytes);
    mutations.push(...part.mutations.map(mutationFromWire));
    touchedKeys.push(...part.touchedKeys.map(keyFromWire));
    yield;
  }
  return { mutations, touchedKeys };
}
