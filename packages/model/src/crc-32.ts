import type { Key } from './key.ts';

const REMAINDERS = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb8_8320 : 0);
  return remainder;
});

/** What zlib gives for the key's bytes from `start` on. For so few, the call to zlib would cost more than the sum. */
export function crc32OfKey(key: Key, start = 0): number {
  let sum = -1;
  for (let at = start; at < key.length; at++) sum = REMAINDERS[(sum ^ key.charCodeAt(at)) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}
