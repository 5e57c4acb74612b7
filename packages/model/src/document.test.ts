import { crc32 } from 'node:zlib';
import { Binary, deserialize } from 'bson';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeDocument, FieldReader } from './document.ts';
import { documentIdOf, encodeDocumentId, partitionOf } from './document-id.ts';
import { narrowInt } from './value.ts';
import { SEEDED, typedValue } from './values.fixture.ts';

const documents = fc.array(typedValue, { maxLength: 15 }).map((typed) => {
  const fields = typed.map(({ type }, position) => ({ id: 1 + 7 * position, type, absentValue: null }));
  const values = [];
  for (const [position, { id }] of fields.entries()) values[id] = typed[position].value;
  return { fields, values, bytes: encodeDocument(fields, values) };
});

test('any fields can be read back, in any order, and one that is absent has its frozen value', () => {
  fc.assert(
    fc.property(documents, fc.nat(), ({ fields, values, bytes }, choice) => {
      const chosen = fields.filter((_, position) => (choice >> position) & 1).reverse();
      const reader = new FieldReader([...chosen, { id: 1000, type: 'int', absentValue: 7 }]);
      expect(reader.read(bytes)).toEqual([...chosen.map(({ id }) => values[id]), 7]);
    }),
    SEEDED,
  );
});

test('a document is BSON that the reference library reads', () => {
  const plain = (value) => {
    if (value instanceof Binary) return Buffer.from(value.value()).toString('latin1');
    return value instanceof Date ? value.getTime() : typeof value === 'bigint' ? narrowInt(value) : value;
  };
  fc.assert(
    fc.property(documents, ({ fields, values, bytes }) => {
      const decoded = Object.entries(deserialize(bytes, { useBigInt64: true })).map(([name, value]) => [
        Number(name),
        plain(value),
      ]);
      expect(decoded).toEqual(fields.map(({ id }) => [id, values[id]]));
    }),
    SEEDED,
  );
});

test('a value larger than the scratch buffer round-trips', () => {
  const field = { id: 3, type: 'string', absentValue: null };
  const text = '😀'.repeat(50_000);
  expect(new FieldReader([field]).read(encodeDocument([field], { 3: text }))).toEqual([text]);
});

test('an id round-trips, keeps its order, and picks its partition by CRC-32', () => {
  fc.assert(
    fc.property(fc.uuid(), fc.uuid(), (id, other) => {
      const key = `any space${encodeDocumentId(id)}`;
      expect(documentIdOf(key)).toBe(id);
      expect(encodeDocumentId(id) < encodeDocumentId(other)).toBe(id < other);
      expect(partitionOf(key)).toBe(crc32(Buffer.from(id.replaceAll('-', ''), 'hex')) % 256);
    }),
    SEEDED,
  );
});
