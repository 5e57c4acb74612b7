/** The commits that a restore will replay, copied to disk first: the archive may drop them while the backup is loaded. */
import type { FileHandle } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import type { HistoryRequest, LoggedCommit } from '@syndrdb/protocol';
import type { Job } from '../job.ts';
import { withScratchFile } from './partial-file.ts';

export type Commits = AsyncIterable<LoggedCommit> | Iterable<LoggedCommit>;

async function* commitsIn(file: FileHandle, batchLengths: readonly number[]): AsyncIterable<LoggedCommit> {
  let position = 0;
  for (const length of batchLengths) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
    position += length;
    yield* deserialize(buffer.subarray(0, bytesRead)) as LoggedCommit[];
  }
}

/** `use` is called once all of them are safe. */
export function withHistory<Result>(
  request: HistoryRequest,
  { log, settings, host, cancellation }: Job,
  use: (commits: Commits) => Promise<Result>,
): Promise<Result> {
  return withScratchFile(settings.backupDir, host, async (file) => {
    const batchLengths: number[] = [];
    for await (const commits of log.readHistory(request, cancellation)) {
      const bytes = serialize(commits);
      await file.writeFile(bytes);
      batchLengths.push(bytes.length);
    }
    return use(commitsIn(file, batchLengths));
  });
}
