import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { builtCommand, cleanEnvironment, temporaryDirectory } from './server.fixture.ts';

/** Runs the built `syndrdb` command to its end. */
export function syndrdb(words, { input = '', variables = {}, cwd = undefined } = {}) {
  const options = { cwd, env: { ...cleanEnvironment(), ...variables }, maxBuffer: 2 ** 28 };
  return new Promise((resolve) => {
    const finish = (error, out, err) => resolve({ code: error?.code ?? 0, out, err });
    execFile(process.execPath, [builtCommand(), ...words], options, finish).stdin.end(input);
  });
}

/** A directory that is removed when the test ends. */
export function scratchDirectory() {
  const directory = temporaryDirectory();
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}
