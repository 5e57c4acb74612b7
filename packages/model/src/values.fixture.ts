/** Arbitrary values of every type, weighted towards the edges. */
import fc from 'fast-check';
import { parseJson, printJson } from './json.ts';
import { DAY_MS } from './temporal.ts';
import { FIELD_TYPES, narrowInt } from './value.ts';

export const SEEDED = { seed: 1776, numRuns: 400 };

const text = fc.oneof(
  fc.string({
    unit: fc.constantFrom('', 'a', 'b', '\0', '\x01', '\x7f', 'é', '\uffff', '\ue000', '😀', '\u{10ffff}'),
    maxLength: 4,
  }),
  fc.string({ unit: 'grapheme' }),
);
const nearEdges = fc
  .tuple(
    fc.constantFrom(0n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 63n - 3n),
    fc.bigInt(-2n, 2n),
    fc.constantFrom(1n, -1n),
  )
  .map(([edge, offset, sign]) => (edge + offset) * sign);
const int = fc.oneof(nearEdges, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)).map(narrowInt);
const datetime = fc.integer({ min: Date.parse('0001-01-01T00:00:00Z'), max: Date.parse('9999-12-31T23:59:59.999Z') });

export const VALUES = {
  string: text,
  int,
  float: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  bool: fc.boolean(),
  datetime,
  date: datetime.map((ms) => Math.floor(ms / DAY_MS) * DAY_MS),
  time: fc.nat(DAY_MS - 1),
  json: fc.oneof(fc.json({ maxDepth: 2 }), int.map(String)).map((json) => printJson(parseJson(json) ?? null)),
  blob: fc
    .uint8Array({ maxLength: 6 })
    .map((bytes) => Buffer.from(bytes.map((byte) => (byte % 3 === 0 ? 0 : byte))).toString('latin1')),
};

export const orNull = (type) => fc.option(VALUES[type], { freq: 6 });
export const typedValue = fc
  .constantFrom(...FIELD_TYPES)
  .chain((type) => fc.record({ type: fc.constant(type), value: orNull(type) }));
