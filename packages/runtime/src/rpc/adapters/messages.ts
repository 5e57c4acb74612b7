/** Keys, ranges and mutations, to and from their messages. */
import type { Key, KeyRange, Mutation } from '@syndrdb/model';
import type * as wire from '@syndrdb/protocol/generated/common';

export function keyToWire(key: Key): Buffer {
  return Buffer.from(key, 'latin1');
}

export function keyFromWire(bytes: Buffer): Key {
  return bytes.toString('latin1');
}

export function rangeToWire({ start, end, isPoint = false }: KeyRange): wire.KeyRange {
  return { start: keyToWire(start), end: keyToWire(end), isPoint };
}

export function rangeFromWire({ start, end, isPoint }: wire.KeyRange): KeyRange {
  return { start: keyFromWire(start), end: keyFromWire(end), isPoint };
}

export function mutationToWire({ key, value }: Mutation): wire.Mutation {
  return { key: keyToWire(key), value: value ?? undefined };
}

export function mutationFromWire({ key, value }: wire.Mutation): Mutation {
  return { key: keyFromWire(key), value: value ?? null };
}
