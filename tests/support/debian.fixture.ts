/** Programs that tests need, and that npm cannot supply. On Debian and Ubuntu a missing one is unpacked into a cache, without root. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';

const CACHE = join(import.meta.dirname, '../../node_modules/.cache/debian');

function unpack(packageName: string) {
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'work-'));
  const run = (command, ...args) => spawnSync(command, args, { cwd: work, stdio: 'ignore' }).status === 0;
  try {
    // The machine's own package lists may be missing or stale, and only root can refresh them.
    mkdirSync(join(work, 'lists/partial'), { recursive: true });
    const ownLists = [
      '-o',
      `Dir::State::Lists=${work}/lists`,
      '-o',
      `Dir::Cache=${work}`,
      '-o',
      'APT::Sandbox::User=root',
    ];
    const isFetched =
      run('apt-get', 'download', packageName) ||
      (run('apt-get', ...ownLists, 'update') && run('apt-get', ...ownLists, 'download', packageName));
    const archive = readdirSync(work).find((name) => name.endsWith('.deb'));
    if (
      isFetched &&
      archive &&
      run('dpkg-deb', '--extract', archive, 'root') &&
      !existsSync(join(CACHE, packageName))
    ) {
      renameSync(join(work, 'root'), join(CACHE, packageName));
    }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/**
 * The program's path, with its folder put on PATH; `path` is where the package has it. Undefined, after saying which
 * tests will be skipped, if it cannot be had; under CI that is a failure.
 */
export function debianProgram(packageName: string, path: string) {
  const cached = join(CACHE, packageName, path);
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, basename(path)));
  const find = () => [...onPath, path, cached].find((candidate) => existsSync(candidate));
  if (!find()) unpack(packageName);
  const found = find();
  if (found) {
    process.env.PATH = `${process.env.PATH}${delimiter}${dirname(found)}`;
    return found;
  }
  const problem = `${basename(path)} is not installed: get it with \`apt install ${packageName}\` or \`brew install ${packageName}\``;
  if (process.env.CI === 'true') throw new Error(problem);
  console.warn(`${problem}. Until then the tests that need it are skipped.`);
  return undefined;
}
