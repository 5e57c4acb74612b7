/**
 * Takes a fresh clone to a runnable dist/syndrdb.js with only Node and npm. Each step leaves a stamp of its inputs and is
 * skipped while the stamp holds. One process works at a time; the others wait and then find nothing to do.
 */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const ROOT = dirname(dirname(fileURLToPath(import.meta.url)));
const ENTRY = 'dist/syndrdb.js';
const CHUNKS = 'dist/chunks';
const CONSOLE = 'dist/console';
const NODE_TSCONFIG = 'dist/tsconfig.node.json';
const CONSOLE_TSCONFIG = 'dist/tsconfig.console.json';
const EXAMPLE = 'examples/bookshop.syndrql';
const INSTALL_STAMP = 'node_modules/.install-stamp';
const BUILD_STAMP = 'dist/.build-stamp';
const LOCK = 'dist/.lock';
const LOCK_POLL_MS = 50;
/** The last two are how Windows says that a folder exists, or is in use. */
const LOCK_BUSY_CODES = ['ENOTEMPTY', 'EEXIST', 'EPERM', 'EBUSY'];
/** A lock that nobody owns, and that cannot be taken for this long, is a matter of permissions. */
const UNOWNED_ATTEMPTS_MAX = 200;
const EXEC_FOR_WINDOWS = 'node_modules/.bin/exec.cmd';
/** A process that started from the last build may still have its chunks to load. */
const OLD_CHUNK_GRACE_MS = 60_000;

process.chdir(ROOT);
const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const workspaces = ['packages', 'services'].flatMap((parent) =>
  fs.readdirSync(parent).map((name) => join(parent, name)),
);

function readOrEmpty(path) {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return '';
    throw error;
  }
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const path of paths) hash.update(`${path}\0${readOrEmpty(path)}\0`);
  return hash.digest('hex');
}

function installInputs() {
  const manifests = ['.', 'scripts', 'tests', ...workspaces].map((folder) => join(folder, 'package.json'));
  return ['pnpm-lock.yaml', 'pnpm-workspace.yaml', ...manifests];
}

function buildInputs() {
  const sources = workspaces
    .map((folder) => join(folder, 'src'))
    .filter((folder) => fs.existsSync(folder))
    .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((path) => join(folder, path)))
    .filter((path) => /(?<!\.test|\.fixture)\.(tsx?|json|css|html|svg)$/.test(path));
  const configurations = ['tsconfig.json', 'packages/console/tsconfig.json'];
  return [...installInputs(), 'scripts/bootstrap.js', ...configurations, EXAMPLE, ...sources.sort()];
}

function checkNodeVersion() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const [majorMin, minorMin] = manifest.engines.node.replace('>=', '').split('.').map(Number);
  if (major > majorMin || (major === majorMin && minor >= minorMin)) return;
  throw new Error(`SyndrDB needs Node ${majorMin}.${minorMin} or later, and this is ${process.version}`);
}

function install() {
  console.error('Installing dependencies...');
  // The package's `prepare` script would wait for the lock that this process holds.
  const pnpm = [
    'pnpm',
    'install',
    '--frozen-lockfile',
    '--prod=false',
    '--ignore-scripts',
    '--config.confirm-modules-purge=false',
  ];
  const { status, error } = spawnSync('npm', ['exec', '--yes', `--package=${manifest.packageManager}`, '--', ...pnpm], {
    stdio: ['ignore', process.stderr, process.stderr],
    shell: process.platform === 'win32',
  });
  if (status !== 0) throw new Error(`installing dependencies failed${error ? `: ${error.message}` : ''}`);
}

/** npm, when it installs from Git, does not link the workspace's packages, so the build finds them by their `exports`. */
function writeTsconfigs() {
  const paths = {};
  for (const folder of workspaces) {
    const { name, exports = {} } = JSON.parse(readOrEmpty(join(folder, 'package.json')) || '{}');
    for (const [subpath, file] of Object.entries(typeof exports === 'string' ? { '.': exports } : exports))
      paths[name + subpath.slice(1)] = [join('..', folder, file)];
  }
  const write = (path, base) => fs.writeFileSync(path, JSON.stringify({ extends: base, compilerOptions: { paths } }));
  write(NODE_TSCONFIG, '../tsconfig.json');
  write(CONSOLE_TSCONFIG, '../packages/console/tsconfig.json');
}

function consoleBuild() {
  const sources = { main: 'main.tsx', style: 'styles/index.css', index: 'index.html', icon: 'icon.svg' };
  return {
    absWorkingDir: ROOT,
    entryPoints: Object.entries(sources).map(([out, path]) => ({ in: `packages/console/src/${path}`, out })),
    outdir: CONSOLE,
    tsconfig: CONSOLE_TSCONFIG,
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    define: { BOOKSHOP_SCRIPT: JSON.stringify(fs.readFileSync(EXAMPLE, 'utf8')) },
    write: false,
  };
}

async function bundle() {
  const { build } = await import('esbuild');
  writeTsconfigs();
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: { syndrdb: 'packages/cli/src/main.ts', driver: 'packages/client/src/index.ts' },
    outdir: 'dist',
    tsconfig: NODE_TSCONFIG,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    // Keeps each subcommand's dependencies from loading until it runs.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(manifest.dependencies),
    define: { SYNDRDB_VERSION: JSON.stringify(manifest.version) },
    write: false,
  });
  outputFiles.push(...(await build(consoleBuild())).outputFiles);
  for (const folder of [CHUNKS, CONSOLE]) fs.mkdirSync(folder, { recursive: true });
  removeOldChunks(new Set(outputFiles.map((file) => basename(file.path))));
  // The entry goes last and each file appears whole, so a server that starts meanwhile sees one build or the other.
  const isEntry = (file) => Number(file.path === join(ROOT, ENTRY));
  for (const file of outputFiles.sort((left, right) => isEntry(left) - isEntry(right))) {
    fs.writeFileSync(`${file.path}.new`, file.contents, { mode: isEntry(file) ? 0o755 : 0o644 });
    fs.renameSync(`${file.path}.new`, file.path);
  }
}

/** Spares the chunks of the build that is being replaced, which are as new as its entry. */
function removeOldChunks(wantedNames) {
  const lastBuildMs = fs.statSync(ENTRY, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  for (const name of fs.readdirSync(CHUNKS)) {
    const path = join(CHUNKS, name);
    if (!wantedNames.has(name) && fs.statSync(path).mtimeMs < lastBuildMs - OLD_CHUNK_GRACE_MS) fs.rmSync(path);
  }
}

function isRunning(processId) {
  try {
    return processId !== process.pid && process.kill(processId, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}

/** Does nothing if the folder is gone, or is not empty. */
function removeLockIfFree() {
  try {
    fs.rmdirSync(LOCK);
  } catch (error) {
    if (error.code !== 'ENOENT' && !LOCK_BUSY_CODES.includes(error.code)) throw error;
  }
}

function lockOwners() {
  try {
    return fs.readdirSync(LOCK);
  } catch (error) {
    if (error.code === 'ENOENT' || LOCK_BUSY_CODES.includes(error.code)) return [];
    throw error;
  }
}

/**
 * The lock is a folder that holds a file named for its owner. No system renames onto a folder that holds a file, and
 * clearing a dead owner's file cannot remove a live one's. Windows will not rename onto an empty folder either.
 */
async function takeLock() {
  const claim = `${LOCK}-${process.pid}`;
  fs.mkdirSync(claim, { recursive: true });
  fs.writeFileSync(join(claim, String(process.pid)), '');
  for (let unownedCount = 0; ; await sleep(LOCK_POLL_MS)) {
    for (const owner of lockOwners()) {
      if (!isRunning(Number(owner))) fs.rmSync(join(LOCK, owner), { force: true });
    }
    removeLockIfFree();
    try {
      fs.renameSync(claim, LOCK);
      return () => fs.rmSync(join(LOCK, String(process.pid)));
    } catch (error) {
      unownedCount = lockOwners().length > 0 ? 0 : unownedCount + 1;
      if (!LOCK_BUSY_CODES.includes(error.code) || unownedCount > UNOWNED_ATTEMPTS_MAX) throw error;
    }
  }
}

/**
 * `npm start` runs the server with `exec`, since npm signals only its shell, and Debian's passes nothing on. Windows's
 * shell has no `exec`, so it is given one that runs its arguments, in the folder that npm puts on the path.
 */
function supplyExec() {
  if (process.platform === 'win32' && !fs.existsSync(EXEC_FOR_WINDOWS)) fs.writeFileSync(EXEC_FOR_WINDOWS, '@%*\r\n');
}

async function runStep(stampPath, inputs, output, work) {
  const stamp = fingerprint(inputs);
  if (readOrEmpty(stampPath) === stamp && output.every((path) => fs.existsSync(path))) return;
  await work();
  fs.writeFileSync(stampPath, stamp);
}

async function bootstrap() {
  checkNodeVersion();
  const releaseLock = await takeLock();
  try {
    // The image installs with its own pnpm, and npm has done it when it prepares the package from Git.
    if (!process.argv.includes('--install-if-missing') || !fs.existsSync('node_modules/esbuild'))
      await runStep(INSTALL_STAMP, installInputs(), ['node_modules/esbuild'], install);
    supplyExec();
    await runStep(BUILD_STAMP, buildInputs(), [ENTRY, CHUNKS, CONSOLE, NODE_TSCONFIG], bundle);
  } finally {
    releaseLock();
  }
}

try {
  await bootstrap();
} catch (error) {
  // esbuild has already printed its own errors.
  console.error(`error: ${error.errors ? 'the build failed' : error.message}`);
  process.exitCode = 1;
}
