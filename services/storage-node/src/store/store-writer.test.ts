import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from './store.ts';

const NEVER_DUE = { isDue: () => false };

function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-store-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

/** Several pieces' worth, and then `interrupt`. */
function* interrupted(interrupt) {
  for (let number = 0; number < 5000; number++) yield { key: `key ${number}`, value: Buffer.alloc(1000) };
  interrupt();
}

async function firstValueIn(directory) {
  const store = new Store(directory, expect.unreachable);
  const reader = store.openReader();
  const value = reader.get('key 0');
  reader.close();
  await store.close();
  return value;
}

test.each([
  ['in the middle of a checkpoint', 'process.exit(3)'],
  ['once a checkpoint has failed part-way', 'throw new Error()'],
])('a process can exit %s, and leaves none of it', async (_, interruption) => {
  const directory = scratchDirectory();
  const script = `import { Store } from ${JSON.stringify(join(import.meta.dirname, 'store.ts'))};
    const mutations = (${interrupted})(() => { ${interruption} });
    await new Store(process.argv[1], console.error).commit(mutations, { isDue: () => false }).catch(() => process.exit(3));`;
  const args = ['--import=tsx', '--input-type=module', '--eval', script, directory];
  expect(spawnSync(process.execPath, args, { timeout: 20_000, killSignal: 'SIGKILL' }).status).toBe(3);
  expect(await firstValueIn(directory)).toBeUndefined();
});

test('a store can be closed after a checkpoint was abandoned, and has none of it', async () => {
  const directory = scratchDirectory();
  const store = new Store(directory, expect.unreachable);
  const failing = interrupted(() => {
    throw new Error('abandoned');
  });
  await expect(store.commit(failing, NEVER_DUE)).rejects.toThrow('abandoned');
  await store.close();
  expect(await firstValueIn(directory)).toBeUndefined();
});
