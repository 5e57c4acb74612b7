/** Where a document stands in an index. */
import { encodeKeyValue, type Index, type Key, keySpace, type Value, withoutGuard } from '@syndrdb/model';
import { compile } from './compile.ts';
import type { Row } from './row.ts';

const NO_PARAMETERS: readonly Value[] = [];

/** The key without the document's id, or undefined if a partial index leaves the document out. `row` is by field id. */
export function indexKeyOf(databaseId: number, index: Index, row: Row): Key | undefined {
  // Every node must derive the same entries from the log.
  return withoutGuard(() => {
    if (index.where && compile(index.where)(row, NO_PARAMETERS) !== true) return undefined;
    let key = keySpace(databaseId, index.id);
    for (const { expression, descending } of index.columns) {
      key += encodeKeyValue(compile(expression)(row, NO_PARAMETERS), expression.type, descending);
    }
    return key;
  });
}
