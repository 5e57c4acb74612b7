/** The changes that also act on other sessions. Each commits by itself, since a closed connection cannot be rolled back. */
import { PRIMARY_DATABASE } from '@syndrdb/model';
import type { SessionReport } from '@syndrdb/protocol';
import type { Name, StatementOf } from '@syndrdb/syndrql';
import { AccountEditor } from '../access/account-editor.ts';
import type { AccountChange } from '../access/accounts.ts';
import { alreadyExists, invalidAt } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { checkDatabaseName } from '../schema/databases.ts';
import type { StatementRun } from '../session/statement-run.ts';
import { schemaNamed } from '../statement-context.ts';
import { endOtherSessions, orderGateways, otherSessions } from './gateways.ts';

export async function changeAccounts(
  run: StatementRun,
  force: boolean,
  change: (editor: AccountEditor) => AccountChange | Promise<AccountChange>,
): Promise<Result> {
  const { message, affected = [] } = await run.alone(async (context) => change(new AccountEditor(context)));
  if (!force) return messageResult(message);
  const ending = await endOtherSessions(run.session, ({ username }) => affected.some(({ name }) => name === username));
  return messageResult(`${message}. ${ending}`);
}

export async function unlockUser(run: StatementRun, name: Name): Promise<Result> {
  const { id } = await run.alone(async (context) => new AccountEditor(context).user(name));
  await orderGateways(run.session.services, { kind: 'unlockUser', userId: id });
  return messageResult(`User '${name.text}' unlocked successfully`);
}

export async function renameDatabase(
  { name, newName, force }: StatementOf<'renameDatabase'>,
  run: StatementRun,
): Promise<Result> {
  const { session } = run;
  const usesIt = ({ database }: SessionReport): boolean => database === name.text;
  await run.alone(async (context) => {
    const { transaction } = context;
    const { database } = schemaNamed(context, name);
    if (name.text === PRIMARY_DATABASE) throw invalidAt(name, `database '${PRIMARY_DATABASE}' cannot be renamed`);
    if (newName.text === name.text)
      throw invalidAt(newName, 'same database name: the new name must differ from the old');
    checkDatabaseName(newName);
    if (transaction.catalog.schemaNamed(newName.text)) throw alreadyExists('database', newName);
    const count = force ? 0 : (await otherSessions(session, usesIt)).length;
    if (count > 0) {
      const message = `Cannot rename database '${name.text}': ${count} active session(s) detected`;
      throw invalidAt(name, message, 'Use FORCE to terminate sessions and proceed.');
    }
    transaction.changeCatalog([transaction.catalog.server, { ...database, name: newName.text }]);
  });
  if (session.database === name.text) session.use(newName.text);
  const ending = force ? ` ${await endOtherSessions(session, usesIt)}` : '';
  const message = `Database '${name.text}' renamed to '${newName.text}' successfully.${ending}`;
  return messageResult(message, { database_name: newName.text });
}
