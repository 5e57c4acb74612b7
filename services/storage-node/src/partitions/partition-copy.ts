import { type Key, type KeyRange, keySpace, type Mutation, partitionOf, prefixRange } from '@syndrdb/model';
import type { Pacer } from '@syndrdb/runtime';
import { rangeBeyond, type Snapshot } from '../store/snapshot.ts';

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
      const isDone: boolean = snapshot.scan(rest, false, (key, document) => {
        last = key;
        if (mask?.[partitionOf(key)] !== 0) {
          documents.push({ key, value: Buffer.from(document) });
          bytes += document.length;
        }
        return ++keyCount < STEP_KEYS && bytes < STEP_BYTES;
      });
      rest = isDone ? undefined : rangeBeyond(rest, last, false);
      if (documents.length > 0) yield documents;
      if (pacer.isDue()) await pacer.pause();
    }
  }
}
