/** Under a mixed load whose data does not grow, nothing else may grow either. It reads /proc, and so needs Linux. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@syndrdb/client';
import { test } from 'vitest';
import { SCHEMA, Workload } from '../histories/workload.fixture.ts';
import { startCluster } from '../support/cluster.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { spawnServer } from '../support/server.fixture.ts';
import { queryOn, runClients } from '../support/workload-clients.fixture.ts';

const MINUTES = Number(process.env.ENDURANCE_MINUTES ?? 30);
const SAMPLES = 120;
const NOTES = 2000;
/** Small bounds, so that each is reached early. */
const SETTINGS = { logSegmentSizeMB: 4, logArchiveSizeMB: 8, memtableSizeMB: 4, cursorIdleTimeoutSeconds: 5 };
const SETUP = `CREATE BUNDLE "notes" WITH FIELDS ({"n", INT, true, true}, {"text", STRING, true, false});
  INSERT INTO notes VALUES ${Array.from({ length: NOTES }, (_, n) => `(${n}, '')`)}`;

function measure(server) {
  const processes = server.members?.map(({ name, child }) => [name, child.pid]) ?? [['server', server.pid]];
  const levels = processes.flatMap(([name, pid]) => [
    [`${name}: MiB of memory`, Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024],
    [`${name}: descriptors`, readdirSync(`/proc/${pid}/fd`).length],
  ]);
  // A file that is trimmed meanwhile makes du complain, and still answer.
  const mebibytes = (path) => Number.parseInt(execFileSync('sh', ['-c', 'du -sm "$0" 2>/dev/null; true', path]), 10);
  const log = `${server.dataDir}/${server.members ? 'nats-1' : 'log'}`;
  return Object.fromEntries([...levels, ['MiB of log', mebibytes(log)], ['MiB on disk', mebibytes(server.dataDir)]]);
}

test.concurrent.for([
  ['standalone', spawnServer, 10],
  ['cluster', startCluster, 80],
])(`%s levels off in ${MINUTES} minutes`, async ([mode, start, pauseMs], { expect, onTestFinished }) => {
  const server = await start(SETTINGS);
  onTestFinished(() => server.dispose());
  const db = await connect(server.url);
  await db.query(`${SCHEMA}; ${SETUP}`).finally(() => db.close());
  const dice = new Dice(1);
  const workload = new Workload(dice);
  const noise = () => Buffer.from(Array.from({ length: 1500 }, () => dice.below(256))).toString('base64');
  let stepCount = 0;
  const stopClients = runClients(
    6,
    pauseMs,
    () => server.url,
    async (client) => {
      stepCount++;
      await dice.choose(
        () => workload.step(queryOn(client)),
        () => workload.step(queryOn(client)),
        () => client.query('UPDATE notes SET text = $1 WHERE n >= $2 AND n < $2 + 10', [noise(), dice.below(NOTES)]),
        () => client.query(`SELECT MAX(LENGTH(text)) FROM notes WHERE n <> ${stepCount}`),
        () => client.query(`DECLARE c${stepCount} CURSOR FOR SELECT n FROM notes; FETCH 5 FROM c${stepCount}`),
        () => client.query('BEGIN; DELETE FROM notes WHERE n = 0').then(() => client.close()),
      );
    },
  );
  const samples = [];
  while (samples.length < SAMPLES) samples.push(await sleep((MINUTES * 60_000) / SAMPLES).then(() => measure(server)));
  await stopClients();

  console.log(`${mode}: ${stepCount} steps; the peak of each third of the run`);
  for (const name of Object.keys(samples[0])) {
    const peaks = [0, 1, 2].map((third) =>
      Math.max(...samples.slice((third * SAMPLES) / 3, ((third + 1) * SAMPLES) / 3).map((sample) => sample[name])),
    );
    console.log(`  ${name}: ${peaks.map(Math.round).join(', ')}`);
    expect.soft(peaks[2], name).toBeLessThan(1.15 * peaks[1] + 8);
  }
  const last = await connect(server.url);
  expect(await workload.verdict(queryOn(last)).finally(() => last.close())).toEqual([]);
});
