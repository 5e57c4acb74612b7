#!/usr/bin/env node
/** The `syndrdb` command. Each subcommand's code is loaded only when it runs, so the shell never pays for the server. */
import { Command, Option } from 'commander';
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
  .command('shell')
  .description('run SyndrQL from a prompt, a command, a file or standard input')
  .argument('[url]', URL_HELP)
  .addOption(new Option('-c, --command <text>', 'run this and exit').conflicts('file'))
  .option('-f, --file <path>', 'run this script and exit')
  .option('--tls-ca <path>', TLS_HELP)
  .action((url: string | undefined, options: ShellOptions) =>
    runTool(async () => (await import('./shell/command.ts')).runShell(url, options)),
  );

program
  .command('migrate')
  .description("apply a folder's numbered migration files that have not been applied yet")
  .argument('<directory>', 'holds files such as 001_users.syndrql')
  .argument('[url]', URL_HELP)
  .option('--force', 'apply migrations that validation warns about')
  .option('--tls-ca <path>', TLS_HELP)
  .action((directory: string, url: string | undefined, options: MigrateOptions) =>
    runTool(async () => (await import('./migrate/command.ts')).runMigrate(directory, url, options)),
  );

await program.parseAsync();
