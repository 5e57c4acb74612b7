/** How a setting's name is spelt as a flag and as a variable. In any of its spellings, case, `-` and `_` do not matter. */
import { SETTING_NAMES, SETTINGS, type SettingName, type Settings, StartupError } from '@syndrdb/runtime';
import { nearestName } from '@syndrdb/syndrql';

export const VARIABLE_PREFIX = 'SYNDRDB_';

/** `maxOCCRetries` is max, OCC, Retries. */
function wordsOf(name: SettingName): string[] {
  return name.split(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/);
}

function folded(spelling: string): string {
  return spelling.replace(/[-_]/g, '').toLowerCase();
}

export function flagOf(name: SettingName): string {
  return SETTINGS[name].flag ?? `--${wordsOf(name).join('-').toLowerCase()}`;
}

export function variableOf(name: SettingName): string {
  return VARIABLE_PREFIX + wordsOf(name).join('_').toUpperCase();
}

const BY_SPELLING = new Map(
  SETTING_NAMES.flatMap((name) => [name, flagOf(name)].map((one) => [folded(one), name] as const)),
);

export function findSetting(spelling: string): SettingName | undefined {
  return BY_SPELLING.get(folded(spelling));
}

/** What to suggest for a spelling that is no setting's. `spell` gives a name as it would be written there. */
export function adviceFor(spelling: string, spell: (name: SettingName) => string): string {
  const nearest = findSetting(nearestName(folded(spelling), BY_SPELLING.keys()) ?? '');
  return nearest ? `did you mean ${spell(nearest)}?` : 'see syndrdb server --help';
}

/** `source` names where the value was given. */
export function checkedValue(name: SettingName, value: unknown, source: string): unknown {
  const { schema, expected, isSecret } = SETTINGS[name];
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const nearest =
    typeof value === 'string' && /^one of /.test(expected) && nearestName(value, expected.slice(7).split(', '));
  const given = isSecret ? '' : `, not ${JSON.stringify(value)}`;
  throw new StartupError(`${source} must be ${expected}${given}${nearest ? `: did you mean ${nearest}?` : ''}`);
}

/** The environment in which a process would read these settings. */
export function variablesOf(settings: Settings): Record<string, string> {
  const names = SETTING_NAMES.filter((name) => !SETTINGS[name].isInert);
  return Object.fromEntries(names.map((name) => [variableOf(name), String(settings[name])]));
}
