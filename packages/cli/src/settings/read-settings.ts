/** Settings from flags, `SYNDRDB_*` variables and a YAML file, which win in that order. All come from the one table. */
import {
  DEFAULT_SETTINGS,
  SETTING_GROUPS,
  SETTINGS,
  type SettingName,
  type Settings,
  StartupError,
} from '@syndrdb/runtime';
import { Command, Option } from 'commander';
import { readConfigFile } from './config-file.ts';
import { adviceFor, checkedValue, findSetting, flagOf, VARIABLE_PREFIX, variableOf } from './spellings.ts';
import { inertWarnings } from './warnings.ts';

const CONFIG_VARIABLE = 'SYNDRDB_CONFIG';
/** These may well be set where a server starts. */
const CLIENT_VARIABLES = ['SYNDRDB_URL', 'SYNDRDB_PASSWORD', 'SYNDRDB_TLS_CA', 'SYNDRDB_HISTORY'];
const OTHER_VARIABLES: readonly string[] = [CONFIG_VARIABLE, ...CLIENT_VARIABLES];
const OTHER_FLAGS: readonly string[] = ['--config', '--help'];

export interface Usage {
  readonly name: string;
  readonly description: string;
}

function optionOf(name: SettingName, group: string): Option {
  const { default: initial, description } = SETTINGS[name];
  const value = typeof initial === 'boolean' ? '[true|false]' : '<value>';
  const suffix = initial === '' ? '' : ` (default: ${initial})`;
  return new Option(`${flagOf(name)} ${value}`, description + suffix).helpGroup(`${group}:`);
}

/** A flag in any spelling becomes the one that help shows. */
function respelt(argument: string): string {
  const [, flag, value = ''] = /^(--[\w-]+)(=.*)?$/s.exec(argument) ?? [];
  if (flag === undefined || OTHER_FLAGS.includes(flag)) return argument;
  const name = findSetting(flag);
  if (!name) throw new StartupError(`${flag} is not a flag: ${adviceFor(flag, flagOf)}`);
  return flagOf(name) + value;
}

function readFlags(flags: readonly string[], usage: Usage): { values: Map<SettingName, unknown>; config?: string } {
  const command = new Command(`syndrdb ${usage.name}`)
    .description(usage.description)
    .option('--config <file>', 'YAML file of settings')
    .addHelpText(
      'after',
      '\nEach flag is also a variable and a key of the YAML file, which win in that order:\n--max-connections, SYNDRDB_MAX_CONNECTIONS, maxConnections.',
    );
  const options = Object.entries(SETTING_GROUPS).flatMap(([group, settings]) =>
    (Object.keys(settings) as SettingName[]).map((name) => ({ name, option: optionOf(name, group) })),
  );
  for (const { option } of options) command.addOption(option);
  const given = command.parse(flags.map(respelt), { from: 'user' }).opts();
  const values = new Map<SettingName, unknown>();
  for (const { name, option } of options) {
    const value: unknown = given[option.attributeName()];
    if (value !== undefined) values.set(name, checkedValue(name, value, flagOf(name)));
  }
  return { values, config: given.config };
}

/** An empty variable counts as unset, since that is how Compose passes one on. */
function readVariables(environment: NodeJS.ProcessEnv): Map<SettingName, unknown> {
  const values = new Map<SettingName, unknown>();
  for (const [variable, value] of Object.entries(environment)) {
    // On Windows a variable's name has no case, and is listed as it was first spelt.
    const upperCase = variable.toUpperCase();
    if (!upperCase.startsWith(VARIABLE_PREFIX) || OTHER_VARIABLES.includes(upperCase) || !value) continue;
    const spelling = variable.slice(VARIABLE_PREFIX.length);
    const name = findSetting(spelling);
    if (!name) throw new StartupError(`the variable ${variable} is not a setting: ${adviceFor(spelling, variableOf)}`);
    values.set(name, checkedValue(name, value, variable));
  }
  return values;
}

/** Exits the process after `--help`. */
export function readSettings(
  flags: readonly string[],
  environment: NodeJS.ProcessEnv,
  usage: Usage = { name: 'server', description: 'Run a server.' },
): { settings: Settings; warnings: string[] } {
  const { values, config = environment[CONFIG_VARIABLE] } = readFlags(flags, usage);
  const given = new Map([...(config ? readConfigFile(config) : []), ...readVariables(environment), ...values]);
  return { settings: { ...DEFAULT_SETTINGS, ...Object.fromEntries(given) }, warnings: inertWarnings(given.keys()) };
}
