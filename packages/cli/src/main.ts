#!/usr/bin/env node
/** The `syndrdb` command. Each subcommand's code is loaded only when it runs, so the shell never pays for the server. */
import { Command } from 'commander';

/** The package's version, which the build fills in. */
declare const SYNDRDB_VERSION: string;

const program = new Command('syndrdb')
  .description('A document database with schemas, relationships and an SQL-like language')
  .version(SYNDRDB_VERSION)
  .helpCommand(false);

program
  .command('server')
  .description('run a standalone server')
  // Its flags come from the settings table, which is loaded with it.
  .helpOption(false)
  .allowUnknownOption()
  .argument('[flags...]')
  .action(async (flags: string[]) => (await import('./server/command.ts')).runServer(flags));

await program.parseAsync();
