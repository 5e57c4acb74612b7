import { expect, onTestFinished, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

test("a script's GraphQL may hold comments, and its errors have their place", async () => {
  const server = await startServer({ graphqlEnabled: true });
  onTestFinished(() => server.dispose());
  const db = await clientInNewDatabase(server, 'CREATE BUNDLE "books" WITH FIELDS ({"title", STRING, false, false})');
  const input = "GRAPHQL::{ # it's; empty\n books { title } };\nGRAPHQL::{ books { titel } };";
  const result = await syndrdb(['shell', `syndrdb://127.0.0.1:${server.port}:${db.database}`], { input });
  expect(result).toMatchObject({
    code: 1,
    out: expect.stringContaining('{"books":[]}'),
    err: expect.stringContaining("stdin:3:20: error: Cannot query field 'titel'"),
  });
});
