import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');

/** Copies the checkout's files, committed or not, as Git would write them under umask 027: other users can read none. */
export function copyCheckout(target: string) {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const path of execFileSync('git', listing, { cwd: ROOT, encoding: 'utf8' }).split('\0')) {
    const [source, copy] = [join(ROOT, path), join(target, path)];
    if (!path || !existsSync(source)) continue;
    mkdirSync(dirname(copy), { recursive: true, mode: 0o750 });
    copyFileSync(source, copy);
    chmodSync(copy, statSync(source).mode & 0o750);
  }
}
