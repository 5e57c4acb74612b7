/** Two small bundles, and the commands that tests of rollbacks change them with. */
import { clientInNewDatabase } from '../support/clients.fixture.ts';

export const bundle = (name) =>
  `CREATE BUNDLE "${name}" WITH FIELDS ({"k", INT, false, true}, {"x", INT, false, false})`;
export const link = (parent, child) =>
  `CREATE RELATIONSHIP "${parent}${child}" FROM BUNDLE "${parent}" FIELD "k" TO BUNDLE "${child}" FIELD "x" TYPE "1toMany"`;
export const trigger = (name, x) =>
  `CREATE TRIGGER ${name} ON a BEFORE INSERT FOR EACH DOCUMENT EXECUTE (SET NEW x = ${x})`;
export const applied = (commands, version = 1) =>
  `START MIGRATION ${commands}; COMMIT; APPLY MIGRATION WITH VERSION ${version}`;
export const ADD_FIELD = 'UPDATE BUNDLE "a" ADD FIELD {"w", INT, false, false}';
export const ROLLBACK = 'APPLY ROLLBACK TO VERSION 0';

export const open = (server, ...commands) =>
  clientInNewDatabase(server, [bundle('a'), bundle('b'), ...commands].join('; '));
export const rollbackReport = async (db) => (await db.query('VALIDATE ROLLBACK TO VERSION 0')).result.report;
