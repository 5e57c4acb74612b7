/** LMDB follows a damaged page wherever it points, and dies of a signal. So a store is read by a process of its own. */
import { spawnSync } from 'node:child_process';
import { deserialize, serialize } from 'node:v8';
import { checkStoreIn, type StoreReport } from '@syndrdb/storage-node';

/** `syndrdb check-store`, which is that process. */
export async function runStoreCheck(directory: string): Promise<number> {
  process.stdout.write(serialize(await checkStoreIn(directory).catch((error: Error) => error.message)));
  return 0;
}

export function checkStoreApart(directory: string): StoreReport {
  const words = [...process.execArgv, process.argv[1], 'check-store', '--', directory];
  const { error, status, signal, stdout, stderr } = spawnSync(process.execPath, words);
  if (error) throw error;
  if (status !== 0) throw new Error(`data.mdb cannot be read: ${signal ? `LMDB died of ${signal}` : stderr}`);
  const outcome: StoreReport | string = deserialize(stdout);
  if (typeof outcome === 'string') throw new Error(outcome);
  return outcome;
}
