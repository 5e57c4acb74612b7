import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { client } from '../support/clients.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

const bundle = (name) => `CREATE BUNDLE "${name}" WITH FIELDS ({"k", INT, false, false})`;

test('`syndrdb migrate` takes back what it could not apply, and drops nothing else in silence', async () => {
  const server = await startServer({ migrationPerformanceThreshold: 600 });
  onTestFinished(() => server.dispose());
  const db = await client(server);
  const directory = scratchDirectory();
  const run = () => syndrdb(['migrate', directory, `syndrdb://127.0.0.1:${server.port}:primary`]);
  const write = (name, text) => writeFileSync(join(directory, name), text);

  write('1_a.sql', 'DROP BUNDLE none');
  expect((await run()).err).toContain('1_a.sql: validation failed');
  rmSync(join(directory, '1_a.sql'));
  write('2_b.sql', bundle('b'));
  expect(await run()).toMatchObject({ code: 0, err: '' });

  await db.query(`START MIGRATION ${bundle('theirs')}; COMMIT`);
  write('3_c.sql', bundle('c'));
  expect(await run()).toMatchObject({
    code: 1,
    err: expect.stringContaining('a different migration PENDING as version 3'),
  });
  rmSync(join(directory, '3_c.sql'));
  write('4_d.sql', bundle('d'));
  expect((await run()).err).toContain('DROP MIGRATION WITH VERSION 3');

  await db.query('APPLY MIGRATION WITH VERSION 3');
  expect(await run()).toMatchObject({ code: 0, err: 'Warning: version 3 is applied, but has no file in the folder\n' });
  await db.query('APPLY ROLLBACK TO VERSION 3');
  write('4_d.sql', bundle('e'));
  expect((await run()).out).toContain('Replacing version 4, which was ROLLED_BACK, with 4_d.sql\nApplied 4_d.sql');
});
