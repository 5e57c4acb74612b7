/** The driver's type declarations, with the workspace's package names turned into paths that hold once it is installed. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const TYPES = 'dist/types';

// In a clone, every `npx syndrdb` prepares the package, and running it needs no types.
if (process.env.npm_command === 'exec') process.exit();

process.chdir(dirname(dirname(fileURLToPath(import.meta.url))));
fs.rmSync(TYPES, { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.declarations.json'], {
  stdio: ['ignore', process.stderr, process.stderr],
});
for (const path of fs.readdirSync(TYPES, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
  const folder = dirname(path).replaceAll(sep, '/');
  const declarations = fs
    .readFileSync(join(TYPES, path), 'utf8')
    .replace(/(?<=['"])@syndrdb\/([\w-]+)(?=['"])/g, (_, name) => `./${posix.relative(folder, name)}/src/index.ts`)
    .replace(/(['"]\.\.?\/[\w./-]+)\.ts(?=['"])/g, '$1.js');
  fs.writeFileSync(join(TYPES, path), `/// <reference types="node" />\n${declarations}`);
}
