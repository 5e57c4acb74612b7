/** Under a mixed load whose data hardly grows, nothing else may grow either. It reads /proc, and so needs Linux. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@syndrdb/client';
import { expect, onTestFinished, test } from 'vitest';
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

/** For each measure, its peak in each third of the time. */
async function peaksOf(server, lastsMs) {
  const peaks = {};
  for (let count = 0; count < SAMPLES; count++) {
    await sleep(lastsMs / SAMPLES);
    const third = Math.floor((3 * count) / SAMPLES);
    for (const [name, level] of Object.entries(measure(server))) {
      peaks[name] ??= [0, 0, 0];
      peaks[name][third] = Math.max(peaks[name][third], Math.round(level));
    }
  }
  return peaks;
}

/** Go collects only when its heap has doubled, so the peaks of a NATS server swing more widely than ours. */
const growthAllowed = (name) => (/^nats.*memory/.test(name) ? 1.3 : 1.05);
const growingIn = (peaks) =>
  Object.keys(peaks).filter((name) => peaks[name][2] > growthAllowed(name) * peaks[name][1] + 8);

test('a planted leak is found', async () => {
  const leak = `import { openSync } from 'node:fs'; const kept = [];
    setInterval(() => kept.push(Buffer.alloc(2 ** 20, 1), openSync(process.execPath)), 50).unref()`;
  const server = await spawnServer({}, [`--import=data:text/javascript,${encodeURIComponent(leak)}`]);
  onTestFinished(() => server.dispose());
  expect(growingIn(await peaksOf(server, 6000))).toEqual(['server: MiB of memory', 'server: descriptors']);
});

test.concurrent.for([
  ['standalone', spawnServer, 10],
  ['cluster', startCluster, 50],
])(`%s levels off in ${MINUTES} minutes`, async ([mode, start, pauseMs], { expect, onTestFinished }) => {
  const server = await start(SETTINGS);
  onTestFinished(() => server.dispose());
  const db = await connect(server.url);
  await db.query(`${SCHEMA}; ${SETUP}`).finally(() => db.close());
  const dice = new Dice(1);
  const workload = new Workload(dice);
  const noise = () => Buffer.from(Array.from({ length: 1500 }, () => dice.below(256))).toString('base64');
  let stepCount = 0;
  const abandonCursor = (client) =>
    client.query(`DECLARE c${stepCount} CURSOR FOR SELECT n FROM notes; FETCH 5 FROM c${stepCount}`);
  const step = (client) =>
    dice.choose(
      () => workload.step(queryOn(client)),
      () => workload.step(queryOn(client)),
      () => client.query('UPDATE notes SET text = $1 WHERE n >= $2 AND n < $2 + 10', [noise(), dice.below(NOTES)]),
      () => client.query(`SELECT MAX(LENGTH(text)) FROM notes WHERE n <> ${stepCount}`),
      () => abandonCursor(client),
      () => client.query('BEGIN; DELETE FROM notes WHERE n = 0').then(() => client.close()),
    );
  const [stepCounts, errors, startMs] = [[0, 0, 0], new Set(), performance.now()];
  const counting = (work) => async (client) => {
    stepCount++;
    stepCounts[Math.min(2, Math.floor((performance.now() - startMs) / (MINUTES * 20_000)))]++;
    await work(client).catch((error) => errors.add(error.message));
  };
  const stops = [
    runClients(6, pauseMs, () => server.url, counting(step)),
    // This one keeps its connection, so only their timeout ends its cursors.
    runClients(1, 500, () => server.url, counting(abandonCursor)),
  ];
  const peaks = await peaksOf(server, MINUTES * 60_000);
  await Promise.all(stops.map((stop) => stop()));

  console.log(`${mode}, by thirds of the run:`, { steps: stepCounts, ...peaks });
  expect.soft(growingIn(peaks)).toEqual([]);
  expect.soft([...errors]).toEqual([]);
  // A load that fell off, or a process that was restarted, would look level too.
  expect.soft(stepCounts[2]).toBeGreaterThan(0.7 * stepCounts[1]);
  expect.soft(server.members?.flatMap(({ lastWords }) => lastWords ?? []) ?? []).toEqual([]);
  const last = await connect(server.url);
  expect(await workload.verdict(queryOn(last)).finally(() => last.close())).toEqual([]);
});
