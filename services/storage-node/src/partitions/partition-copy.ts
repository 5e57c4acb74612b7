import { type Key, type KeyRange, keySpace, type Mutation, partitionOf, prefixRange } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import { DAMAGED, rangeBeyond, type Snapshot } from '../store/snapshot.ts';

const STEP_KEYS = 1024;
const STEP_BYTES = 512 * 1024;

/** The documents of some partitions, from every bundle. `mask` is undefined for all of them. */
export async function* documentsOfPartitions(
  snapshot: Snapshot,
  mask: Uint8Array | undefined,
  pacer: Pacer,
): AsyncIterable<readonly Mutation[]> {
  const bundles = [...snapshot.catalog.schemas.values()].flatMap(({ bundlesById }) => [...bundlesById.values()]);
  for (const { databaseId, id } of bundles) {
    for (let rest: KeyRange | undefined = prefixRange(keySpace(databaseId, id)); rest; ) {
      const documents: Mutation[] = [];
      let [last, keyCount, bytes]: [Key, number, number] = ['', 0, 0];
      const visit = (key: Key, document: Buffer): boolean => {
        last = key;
        if (mask?.[partitionOf(key)] !== 0) documents.push({ key, value: Buffer.from(document) });
        bytes += document.length;
        return ++keyCount < STEP_KEYS && bytes < STEP_BYTES;
      };
      // Reading a damaged document fails the copy, which only one that is wanted should.
      const onDamage = (key: Key): boolean => mask?.[partitionOf(key)] === 0 || snapshot.get(key) === undefined;
      const isDone: boolean = snapshot.scan(rest, false, visit, onDamage);
      rest = isDone ? undefined : rangeBeyond(rest, last, false);
      if (documents.length > 0) yield documents;
      if (pacer.isDue()) await pacer.pause();
    }
  }
}

/** Those of the keys' documents that are there, and not damaged. */
export async function* soundDocuments(
  snapshot: Snapshot,
  keys: readonly Key[],
  pacer: Pacer,
): AsyncIterable<readonly Mutation[]> {
  for (const key of keys) {
    const document = snapshot.getOrDamaged(key);
    if (document && document !== DAMAGED) yield [{ key, value: Buffer.from(document) }];
    if (pacer.isDue()) await pacer.pause();
  }
}
