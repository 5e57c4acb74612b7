#!/usr/bin/env node
/** The `syndrdb` command. Each subcommand's code is loaded only when it runs, so the shell never pays for the server. */
import { Command, InvalidArgumentError, Option } from 'commander';
import type { ExportOptions } from './export/command.ts';
import type { ImportOptions } from './import/options.ts';
import type { MigrateOptions } from './migrate/command.ts';
import type { ShellOptions } from './shell/command.ts';
import { runTool } from './tool.ts';

/** The package's version, which the build fills in. */
declare const SYNDRDB_VERSION: string;

const URL_HELP = 'syndrdb://host:port:database:user:password (default: SYNDRDB_URL, else primary on localhost)';
const TLS_HELP = 'use TLS, and trust this certificate authority (default: SYNDRDB_TLS_CA)';

const program = new Command('syndrdb')
  .description('A document database with schemas, relationships and an SQL-like language')
  .version(SYNDRDB_VERSION)
  .helpCommand(false);

/** Its flags come from the settings table, which is loaded with it. */
function withSettings(name: string, description: string): Command {
  return program.command(name).description(description).helpOption(false).allowUnknownOption().argument('[flags...]');
}

withSettings('server', 'run a standalone server').action(async (flags: string[]) =>
  (await import('./server/command.ts')).runServer(flags),
);

withSettings('cluster', 'run a whole cluster on this machine; needs nats-server')
  .option('--storage-nodes <count>', 'number of storage nodes', '3')
  .action(async (flags: string[], { storageNodes }: { storageNodes: string }) =>
    (await import('./cluster/command.ts')).runCluster(flags, storageNodes),
  );

withSettings('service', 'run one service of a cluster, named first').action(async (flags: string[]) =>
  (await import('./cluster/command.ts')).runService(flags),
);

program
  .command('check')
  .description('verify the data directory of a server that is stopped')
  .argument('[directory]', 'default: SYNDRDB_DATA_DIR, else ./database')
  .addOption(new Option('--datadir <path>', 'the same').env('SYNDRDB_DATA_DIR').default('database').hideHelp())
  .action((directory: string | undefined, { datadir }: { datadir: string }) =>
    runTool(async () => (await import('./check/command.ts')).runCheck(directory ?? datadir)),
  );

program
  .command('check-store <directory>', { hidden: true })
  .action((directory: string) =>
    runTool(async () => (await import('./check/store-process.ts')).runStoreCheck(directory)),
  );

function asClient(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-W, --password', 'ask for the password first (default: SYNDRDB_PASSWORD, else asks if one is needed)')
    .option('--tls-ca <path>', TLS_HELP);
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

asClient('shell', 'run SyndrQL from a prompt, a command, a file or standard input')
  .argument('[url]', URL_HELP)
  .addOption(new Option('-c, --command <text>', 'run this and exit').conflicts('file'))
  .option('-f, --file <path>', 'run this script and exit')
  .addOption(new Option('--format <name>', 'of results').choices(['table', 'json', 'ndjson', 'csv']).default('table'))
  .option('--timing', 'show how long each statement takes')
  .action((url: string | undefined, options: ShellOptions) =>
    runTool(async () => (await import('./shell/command.ts')).runShell(url, options)),
  );

asClient('import', 'load CSV, TSV, JSON or NDJSON into a bundle, which is created if it is missing')
  .argument('[url]', URL_HELP)
  .argument('[file]', 'may be gzipped (default: standard input)')
  .requiredOption('--bundle <name>', 'where the rows go')
  .addOption(new Option('--format <name>', 'default: from the content').choices(['csv', 'tsv', 'json', 'ndjson']))
  .option('--rejects <path>', 'carry on after bad rows, and keep them in this file')
  .option('--skip <count>', 'leave out this many rows, to resume', wholeNumber, 0)
  .addOption(new Option('--date-order <order>', 'how to read 03/04/2025').choices(['dmy', 'mdy']))
  .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(['point', 'comma']))
  .option('--delimiter <character>', 'between cells, or "tab" (default: from the content)')
  .option('--header-line <number>', 'the line with the column names (default: from the content)', wholeNumber)
  .option('--encoding <name>', 'such as windows-1250 (default: UTF-8 or UTF-16, else Windows-1252)')
  .option('--null <text>', 'an unquoted cell that means NULL, besides an empty one')
  .option('--ignore <columns>', 'leave these out; separated by commas')
  .action((first: string | undefined, second: string | undefined, options: ImportOptions) => {
    const hasUrl = second !== undefined || /^syndrdbs?:\/\//.test(first ?? '');
    const [url, file] = hasUrl ? [first, second] : [undefined, first];
    return runTool(async () => (await import('./import/command.ts')).runImport(url, file, options));
  });

asClient('export', 'write one snapshot of a bundle or a query')
  .argument('[url]', URL_HELP)
  .addOption(new Option('--bundle <name>', 'all of its documents').conflicts('query'))
  .option('--query <text>', 'the rows of this SELECT')
  .addOption(new Option('--format <name>', "default: by the file's name, else csv").choices(['csv', 'json', 'ndjson']))
  .option('-o, --output <path>', 'gzipped if it ends in .gz (default: standard output)')
  .option('--spreadsheet', 'write CSV in which no cell can run as a formula')
  .action((url: string | undefined, options: ExportOptions) =>
    runTool(async () => (await import('./export/command.ts')).runExport(url, options)),
  );

asClient('migrate', "apply a folder's numbered migration files that have not been applied yet")
  .argument('<directory>', 'holds files such as 001_users.syndrql')
  .argument('[url]', URL_HELP)
  .option('--force', 'apply migrations that validation warns about')
  .action((directory: string, url: string | undefined, options: MigrateOptions) =>
    runTool(async () => (await import('./migrate/command.ts')).runMigrate(directory, url, options)),
  );

await program.parseAsync();
