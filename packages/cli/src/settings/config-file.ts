/** The YAML file of `--config`: one flat map of settings. */
import { readFileSync } from 'node:fs';
import { type SettingName, StartupError } from '@syndrdb/runtime';
import { isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { decodeText } from '../text-encoding.ts';
import { adviceFor, checkedValue, findSetting } from './spellings.ts';

const MISSING_SPACE = /^[\w-]+:\S/m;

function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new StartupError(`cannot read the configuration file ${path}: ${(error as Error).message}`);
  }
}

export function readConfigFile(path: string): Map<SettingName, unknown> {
  const lineCounter = new LineCounter();
  // Every value is read as text, as a flag's is, so that a password such as 0123 stays as it was written.
  const options = { lineCounter, schema: 'failsafe', uniqueKeys: false, prettyErrors: false };
  const text = readText(path);
  const document = parseDocument(text, options);
  const placeOf = (offset = 0): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const [fault] = document.errors;
  // YAML takes such a line for plain text, and reports what follows from that.
  const unspaced = fault || !isMap(document.contents) ? MISSING_SPACE.exec(text) : null;
  if (unspaced) throw new StartupError(`${placeOf(unspaced.index)}: put a space after the colon, as in "name: value"`);
  if (fault) throw new StartupError(`${placeOf(fault.pos[0])}: this is not YAML: ${fault.message}`);

  const values = new Map<SettingName, unknown>();
  const { contents } = document;
  if (contents === null || (isScalar(contents) && contents.value === '')) return values;
  if (!isMap(contents)) throw new StartupError(`${placeOf(contents.range[0])}: each line must be "name: value"`);
  for (const { key, value: node } of contents.items) {
    const place = placeOf(key?.range?.[0]);
    const spelling = String(key);
    const name = findSetting(spelling);
    const value: unknown = isNode(node) ? node.toJS(document) : '';
    if (!name) {
      const advice = isMap(node) ? 'settings stand at the top level, not in sections' : adviceFor(spelling, String);
      throw new StartupError(`${place}: ${spelling} is not a setting: ${advice}`);
    }
    if (values.has(name)) throw new StartupError(`${place}: ${name} is set a second time: remove one`);
    values.set(name, checkedValue(name, value, `${place}: ${spelling}`));
  }
  return values;
}
