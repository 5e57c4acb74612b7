/** A bundle whose fields have awkward names and types. */
export const THINGS = `CREATE BUNDLE "things" WITH FIELDS ({"constructor", INT, false, false}, {"toString", INT, false, false},
  {"f", FLOAT, false, false}, {"j", JSON, false, false}, {"x", BLOB, false, false}, {"s", STRING, false, false})`;
export const CREATE_THING = 'mutation($i: CreateThingInput!) { createThing(input: $i) { f } }';
