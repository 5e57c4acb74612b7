/** What a commit asks of the disks. One that only deletes, or only changes the catalog, is let through when they are full. */
import { isCatalogKey, type Key, type Mutation } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { MEBIBYTE, type Settings } from '@syndrdb/runtime';

/** A DROP rewrites a few records of the catalog. Far more than that counts as data. */
const FREE_CATALOG_BYTES = MEBIBYTE;
/** The most that a storage node keeps of an index key, with the document's id. */
const INDEX_ENTRY_BYTES_MAX = 528;
const PARTS_IN_ROOM = 8;
const PART_BYTES_MIN = MEBIBYTE / 4;

export function diskFull(): DatabaseError {
  return new DatabaseError('ERR_DISK_FULL', 'the disk is full: there is no room for this write', {
    hint: 'DELETE, DROP and VACUUM can free space. Writes are accepted again once there is room.',
  });
}

/** 0 for a commit that may use the reserve. */
export function addedBytes(mutations: readonly Mutation[], indexKeys: readonly Key[] = []): number {
  let [documentBytes, catalogBytes] = [0, 0];
  for (const { key, value } of mutations) {
    if (value && isCatalogKey(key)) catalogBytes += value.length;
    else if (value) documentBytes += key.length + value.length;
  }
  if (documentBytes === 0 && catalogBytes <= FREE_CATALOG_BYTES) return 0;
  return indexKeys.reduce(
    (total, key) => total + Math.min(key.length, INDEX_ENTRY_BYTES_MAX),
    documentBytes + catalogBytes,
  );
}

/** The size at which a part of the log is closed. With little room it is small, so that it can be trimmed soon. */
export function partBytes({ logSegmentSizeMB }: Settings, roomBytes: number): number {
  return Math.min(logSegmentSizeMB * MEBIBYTE, Math.max(roomBytes / PARTS_IN_ROOM, PART_BYTES_MIN));
}
