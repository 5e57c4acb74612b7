/** Flags and `SYNDRDB_*` variables, both made from the settings table. A flag beats a variable, which beats the default. */
import { DEFAULT_SETTINGS, SETTINGS, type Setting, type Settings, StartupError } from '@syndrdb/runtime';
import { nearestName } from '@syndrdb/syndrql';
import { Command, Option } from 'commander';

type SettingName = keyof Settings;

const NAMES = Object.keys(SETTINGS) as SettingName[];
const VARIABLE_PREFIX = 'SYNDRDB_';
/** Variables of other subcommands, which may well be set where a server starts. */
const OTHER_VARIABLES: ReadonlySet<string> = new Set(['SYNDRDB_URL']);

/** `maxOCCRetries` is max, OCC, Retries. */
function wordsOf(name: SettingName): string[] {
  return name.split(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/);
}

function flagOf(name: SettingName): string {
  return name === 'dataDir' ? '--datadir' : `--${wordsOf(name).join('-').toLowerCase()}`;
}

function variableOf(name: SettingName): string {
  return VARIABLE_PREFIX + wordsOf(name).join('_').toUpperCase();
}

function optionOf(name: SettingName): Option {
  const setting: Setting<unknown> = SETTINGS[name];
  const value = typeof setting.default === 'boolean' ? '[true|false]' : '<value>';
  return new Option(`${flagOf(name)} ${value}`, `${setting.description} (default: ${setting.default})`);
}

function checked(name: SettingName, value: unknown, source: string): unknown {
  const setting: Setting<unknown> = SETTINGS[name];
  const result = setting.schema.safeParse(value);
  if (result.success) return result.data;
  throw new StartupError(`${source} must be ${setting.expected}, not ${JSON.stringify(value)}`);
}

/** Case and underscores do not matter, so `SYNDRDB_DATADIR` works too. */
function settingOfVariable(variable: string): SettingName {
  const folded = variable.slice(VARIABLE_PREFIX.length).replaceAll('_', '').toLowerCase();
  const name = NAMES.find((candidate) => candidate.toLowerCase() === folded);
  if (name) return name;
  const nearest = nearestName(folded, NAMES) as SettingName | undefined;
  const hint = nearest ? `did you mean ${variableOf(nearest)}?` : 'see syndrdb server --help';
  throw new StartupError(`the variable ${variable} is not a setting: ${hint}`);
}

/** The environment in which a process would read these settings. */
export function variablesOf(settings: Settings): Record<string, string> {
  return Object.fromEntries(NAMES.map((name) => [variableOf(name), String(settings[name])]));
}

/** Exits the process after `--help` or an unknown flag. */
export function readSettings(
  flags: readonly string[],
  environment: NodeJS.ProcessEnv,
  usage = { name: 'server', description: 'Run a server.' },
): Settings {
  const options = new Map(NAMES.map((name) => [name, optionOf(name)]));
  const command = new Command(`syndrdb ${usage.name}`)
    .description(usage.description)
    .addHelpText(
      'after',
      '\nEach flag is also a variable: --max-connections is SYNDRDB_MAX_CONNECTIONS. The flag wins.',
    );
  for (const option of options.values()) command.addOption(option);
  const given = command.parse(flags, { from: 'user' }).opts();

  const values: Record<string, unknown> = {};
  for (const [name, option] of options) {
    const value: unknown = given[option.attributeName()];
    if (value !== undefined) values[name] = checked(name, value, flagOf(name));
  }
  for (const [variable, value] of Object.entries(environment)) {
    if (!variable.toUpperCase().startsWith(VARIABLE_PREFIX) || OTHER_VARIABLES.has(variable)) continue;
    const name = settingOfVariable(variable);
    values[name] ??= checked(name, value, variable);
  }
  return { ...DEFAULT_SETTINGS, ...values };
}
