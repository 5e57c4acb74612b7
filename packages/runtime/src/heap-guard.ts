/** A command within every limit can still be too much for a small heap. It should then fail, and not the process. */
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DatabaseError } from '@syndrdb/protocol';
import { heapLimitBytes } from './heap-limit.ts';
import { MEBIBYTE } from './settings/setting.ts';

export { heapLimitBytes };

const LIMIT_BYTES = heapLimitBytes();
/** Far enough apart that work which is let through does not collect again at once. */
const COLLECT_SHARE = 0.75;
const REFUSE_SHARE = 0.6;

let collectGarbage: (() => void) | undefined;

function usedShare(comingBytes: number): number {
  return (getHeapStatistics().used_heap_size + comingBytes) / LIMIT_BYTES;
}

/** For work that holds more the longer it runs, to call after each few megabytes. */
export function guardHeap(comingBytes = 0): void {
  if (usedShare(comingBytes) < COLLECT_SHARE) return;
  setFlagsFromString('--expose-gc');
  collectGarbage ??= runInNewContext('gc') as () => void;
  // V8 keeps the last string that any regular expression matched, which may be a long one of an earlier query.
  /^/.test('');
  collectGarbage();
  if (usedShare(comingBytes) < REFUSE_SHARE) return;
  const limitMB = Math.round(LIMIT_BYTES / MEBIBYTE);
  const message = `the server is short of memory: the limit is Node's --max-old-space-size = ${limitMB}`;
  throw new DatabaseError('ERR_LIMIT_EXCEEDED', message, {
    hint: 'Send or compute less in one command or transaction.',
  });
}
