/** Replays each file of `transcripts/` in a new database. After a change in behaviour, `vitest -u` records it again. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MODES } from './support/cluster.fixture.ts';
import { openStage } from './support/transcript.fixture.ts';

const FOLDER = join(import.meta.dirname, 'transcripts');

describe.each(MODES)('$mode', ({ start }) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.dispose());

  test.each(readdirSync(FOLDER))('%s', async (name) => {
    const { replay } = await openStage(server.port);
    await expect(await replay(readFileSync(join(FOLDER, name), 'utf8'))).toMatchFileSnapshot(join(FOLDER, name));
  });
});
