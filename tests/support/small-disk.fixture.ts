/** A real file system that can be filled. Mounting one takes Linux and root. */
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { temporaryDirectory } from './server.fixture.ts';

const mountWords = (path, sizeMB) => ['-t', 'tmpfs', '-o', `size=${sizeMB}m`, 'tmpfs', path];

export const canMount = (() => {
  const path = temporaryDirectory();
  const isMounted = spawnSync('mount', mountWords(path, 1)).status === 0;
  if (isMounted) execFileSync('umount', [path]);
  rmSync(path, { recursive: true });
  return isMounted;
})();

/** It is unmounted when the test ends, after what was started later has been stopped. */
export function smallDisk(sizeMB: number) {
  const path = temporaryDirectory();
  const filler = join(path, 'filler');
  execFileSync('mount', mountWords(path, sizeMB));
  onTestFinished(() => {
    execFileSync('umount', ['--lazy', path]);
    rmSync(path, { recursive: true });
  });
  return {
    path,
    freeMB: () => (statfsSync(path).bavail * statfsSync(path).bsize) / 2 ** 20,
    /** Takes all that is free, as another program might. */
    fill() {
      try {
        for (const bytes = Buffer.alloc(2 ** 20); ; ) appendFileSync(filler, bytes);
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    empty: () => rmSync(filler),
  };
}
