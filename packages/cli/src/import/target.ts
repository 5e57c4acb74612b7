/** Which field each column goes to, in a bundle that is created from the survey if it is missing. */
import { type Connection, SyndrError } from '@syndrdb/client';
import type { FieldType } from '@syndrdb/model';
import { nearestName, quoted } from '@syndrdb/syndrql';
import { describeBundle, fieldTypesIn } from '../replies.ts';
import { report } from '../tool.ts';
import type { ImportOptions } from './options.ts';
import type { ProgressBar } from './progress-bar.ts';
import type { Source, SourceRow } from './source.ts';
import type { Convention } from './spellings.ts';
import { ColumnSurvey, conventionOf } from './survey.ts';

export const SYSTEM_FIELDS: ReadonlyMap<string, FieldType> = fieldTypesIn(null);

export interface Mapping {
  /** Of the column, from 0. */
  readonly position: number;
  readonly column: string;
  readonly field: string;
  readonly type: FieldType;
  readonly convention: Convention;
}

type Fields = ReadonlyMap<string, FieldType>;

const simplified = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]/g, '');

async function existingFields(db: Connection, bundle: string): Promise<Fields | undefined> {
  try {
    return fieldTypesIn(await describeBundle(db, bundle));
  } catch (error) {
    if (error instanceof SyndrError && error.code === 'ERR_NOT_FOUND') return undefined;
    throw error;
  }
}

function fieldFor(column: string, fields: Fields | undefined): string | undefined {
  if (!fields || fields.has(column)) return column;
  const alike = [...fields.keys()].filter((field) => simplified(field) === simplified(column));
  const own = alike.filter((field) => !SYSTEM_FIELDS.has(field));
  return own.length > 1 ? undefined : (own[0] ?? alike[0]);
}

async function surveyColumns(
  source: Source,
  fields: Fields | undefined,
  progress: ProgressBar,
): Promise<ColumnSurvey[]> {
  const surveys: ColumnSurvey[] = [];
  let first: SourceRow | undefined;
  for await (const rows of source.read()) {
    first ??= rows[0];
    for (const name of source.columns.slice(surveys.length)) {
      const column = name || `column${surveys.length + 1}`;
      const type = (fields ?? SYSTEM_FIELDS).get(fieldFor(column, fields) ?? '');
      surveys.push(new ColumnSurvey(column, type, source.delimiter === undefined));
    }
    for (const { cells, line, fault } of rows)
      if (!fault) for (let at = 0; at < surveys.length; at++) surveys[at].add(cells[at], line);
    progress.show('Reading');
  }
  progress.clear();
  if (surveys.length === 0 && first?.fault) throw new Error(`no row can be read: line ${first.line}, ${first.fault}`);
  return surveys;
}

async function createBundle(db: Connection, bundle: string, mappings: readonly Mapping[]): Promise<void> {
  const own = mappings.filter(({ field }) => !SYSTEM_FIELDS.has(field));
  if (own.length === 0) throw new Error(`there are no columns to create bundle '${bundle}' from`);
  const definitions = own.map(({ field, type }) => `{${quoted(field, '"')}, ${type}, FALSE, FALSE}`);
  await db.query(`CREATE BUNDLE ${quoted(bundle, '"')} WITH FIELDS (${definitions.join(', ')})`);
  report(`Created bundle '${bundle}' with these fields:`);
  const width = Math.max(...own.map(({ field }) => field.length));
  for (const { field, type } of own) report(`  ${field.padEnd(width)}  ${type.toUpperCase()}`);
}

export async function prepareTarget(
  db: Connection,
  source: Source,
  options: ImportOptions,
  progress: ProgressBar,
): Promise<Mapping[]> {
  const { bundle } = options;
  const fields = await existingFields(db, bundle);
  const surveys = await surveyColumns(source, fields, progress);
  const ignored = options.ignore?.split(',').map((name) => name.trim()) ?? [];
  const absent = ignored.find((name) => !surveys.some((survey) => survey.name === name));
  if (absent !== undefined) throw new Error(`column '${absent}' of --ignore not found`);

  const mappings: Mapping[] = [];
  for (const [position, survey] of surveys.entries()) {
    const column = survey.name;
    if (ignored.includes(column) || (source.columns[position] === '' && !survey.hasValues)) continue;
    const field = fieldFor(column, fields);
    if (field === undefined) {
      const near = nearestName(column, [...(fields?.keys() ?? [])]);
      const advice = `${near ? `Rename the column to '${near}'` : 'Add the field'}, or leave it out with --ignore`;
      throw new Error(`field '${column}' not found in bundle '${bundle}'. ${advice}`);
    }
    const rival = mappings.find((mapping) => mapping.field === field);
    if (rival) throw new Error(`columns '${rival.column}' and '${column}' both match field '${field}'`);
    const convention = conventionOf(survey, surveys, source.delimiter, options);
    // Between commas, "1,5" may as well be a list.
    const mayBeList = source.delimiter === ',' && survey.family === 'number' && !options.decimal;
    mappings.push({ position, column, field, convention, type: survey.typeIn(mayBeList ? 0 : convention) });
  }
  if (!fields) await createBundle(db, bundle, mappings);
  return mappings;
}
