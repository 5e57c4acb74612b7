/** Programs that tests need, and that npm cannot supply. On Debian and Ubuntu a missing one is unpacked into a cache, without root. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';

const UNPACK = join(import.meta.dirname, '../../scripts/unpack-debian');
/** A stable release's NATS is years older than the one that Compose runs. */
const NEWER_SUITES = { 'nats-server': ['sid'] };

function unpacked(packageName: string, path: string) {
  for (const suite of [...(NEWER_SUITES[packageName] ?? []), '']) {
    const { status, stdout } = spawnSync(UNPACK, [packageName, suite], { encoding: 'utf8' });
    const program = status === 0 && join(stdout.trim(), path);
    if (program && (suite === '' || spawnSync(program, ['--version']).status === 0)) return program;
  }
  return undefined;
}

/**
 * The program's path, with its folder put on PATH; `path` is where the package has it. Undefined, after saying which
 * tests will be skipped, if it cannot be had; under CI that is a failure.
 */
export function debianProgram(packageName: string, path: string) {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, basename(path)));
  const found = [...onPath, path].find((candidate) => existsSync(candidate)) ?? unpacked(packageName, path);
  if (found) {
    process.env.PATH = `${process.env.PATH}${delimiter}${dirname(found)}`;
    return found;
  }
  const problem = `${basename(path)} is not installed: get it with \`apt install ${packageName}\` or \`brew install ${packageName}\``;
  if (process.env.CI === 'true') throw new Error(problem);
  console.warn(`${problem}. Until then the tests that need it are skipped.`);
  return undefined;
}
