/** All that a user can see of a database, in a form that two databases, or one at two times, can be compared in. */

const byName = (rows) => Object.fromEntries(rows.map((row) => [`${row.BundleName ?? ''} ${row.Name}`, row]));

/** `ignoredField` is one whose values do not count. */
export async function contentsOf(db, ignoredField = '') {
  const read = async (source) =>
    (await db.rows(`SELECT * FROM "${source}"`)).map(({ [ignoredField]: _, ...document }) => document);
  const contents = { triggers: byName(await db.rows('SHOW TRIGGERS')) };
  for (const { Name, DocumentStructure, Indexes, Relationships } of await db.rows('SHOW BUNDLES'))
    contents[`bundle ${Name}`] = {
      DocumentStructure,
      fieldOrder: Object.keys(DocumentStructure.FieldDefinitions),
      Indexes,
      Relationships,
      documents: await read(Name),
    };
  for (const { Name, Definition, Columns, Materialized } of await db.rows('SHOW VIEWS'))
    contents[`view ${Name}`] = { Definition, Columns, Materialized, rows: await read(Name) };
  return contents;
}
