import { expect } from 'vitest';
import { client, uniqueName } from '../support/clients.fixture.ts';

export async function userWith(server, root, permission) {
  const login = { user: uniqueName('u'), password: 'p', database: root.database };
  await root.query(
    `CREATE USER "${login.user}" PASSWORD "p"; GRANT "${permission}" ON DATABASE "${root.database}" TO USER "${login.user}"`,
  );
  return client(server, login);
}

export const data = async (db, ...request) => {
  const answer = await db.graphql(...request);
  expect(answer.errors).toBeNull();
  return answer.data;
};
export const firstError = (db, ...request) =>
  db.graphql(...request).then(
    ({ errors }) => errors?.[0],
    ({ errors }) => errors[0],
  );
export const codeOf = async (db, ...request) => (await firstError(db, ...request))?.extensions.code;
