/** A real cluster under real faults, one after another, with the history checked. FAULT_SEED and FAULT_COUNT choose them. */
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePorts } from '@syndrdb/cli';
import { connect } from '@syndrdb/client';
import { expect, onTestFinished, test } from 'vitest';
import { SCHEMA, Workload } from '../histories/workload.fixture.ts';
import { eventually, hasNats, startCluster, urlOf } from '../support/cluster.fixture.ts';
import { syndrdb } from '../support/command.fixture.ts';
import { Dice } from '../support/dice.fixture.ts';
import { queryOn, runClients } from '../support/workload-clients.fixture.ts';
import { CuttableNetwork } from './cuttable-network.fixture.ts';

const SEED = Number(process.env.FAULT_SEED ?? 1);
const COUNT = Number(process.env.FAULT_COUNT ?? 110);
const KINDS = ['nats', 'wal-replication', 'storage-node', 'query-planner', 'gateway', 'migration-backup'];
const RESUME_SECONDS_MAX = 15;
const CLIENTS = 6;
/** Half of the faults last this long, which is longer than any process waits for a silent peer. */
const LONG_FAULT_MS = 7000;
/** Several steps of the placement controller, which forgets a drained node once that has stopped. */
const FORGETTING_MS = 2000;
/** Enough that copying a partition takes long enough to be interrupted. */
const BALLAST_COUNT = 4000;
const BALLAST = `CREATE BUNDLE "ballast" WITH FIELDS ({"n", INT, true, true}, {"text", STRING, true, false});
  INSERT INTO ballast VALUES ${Array.from({ length: BALLAST_COUNT }, (_, n) => `(${n}, '${'x'.repeat(1000)}')`)}`;

/** Each gives a description and the function that mends it, which is called once writes have resumed without that. */
function faultsOf(cluster, network, dice) {
  const running = (service) => cluster.of(service).filter(({ child }) => child.pid);
  const victim = async (service) =>
    service === 'wal-replication' ? cluster.activeCommitter() : dice.pick(running(service));
  const kill = async (member) => {
    await member.child.stop('SIGKILL');
    return () => cluster.revive(member);
  };
  const freeze = (member) => {
    member.child.signal('SIGSTOP');
    return () => member.child.signal('SIGCONT');
  };
  const on = (service, verb, strike) => async () => {
    const member = await victim(service);
    return [`${verb} ${member.name}`, await strike(member)];
  };
  const wipe = async (member) => {
    const mend = await kill(member);
    rmSync(join(cluster.dataDir, member.name, 'store'), { recursive: true });
    return mend;
  };
  const rowOf = async ({ listening }) =>
    (await cluster.show('storage-node')).find(({ node }) => node === listening.node);
  const startRefill = async (member) => {
    await (await wipe(member))();
    await eventually(() => rowOf(member)).toSatisfy((row) => row?.state === 'receiving' && row.documents > 0);
  };
  return [
    ...KINDS.flatMap((service) => [on(service, 'kill', kill), on(service, 'freeze', freeze)]),
    ...KINDS.slice(1, 4).flatMap((service) =>
      [['nats'], ['calls'], ['nats', 'calls']].map((kinds) =>
        on(service, `cut ${kinds.join(' and ')} of`, ({ name }) => network.cut(name, kinds)),
      ),
    ),
    on('storage-node', 'wipe', wipe),
    on('storage-node', 'kill the committer while refilling', async (member) => {
      await startRefill(member);
      return kill(await cluster.activeCommitter());
    }),
    on('storage-node', 'kill while refilling', async (member) => {
      await startRefill(member);
      return kill(member);
    }),
    on('storage-node', 'kill while draining', async (member) => {
      const state = async () => (await rowOf(member))?.state;
      const db = await connect(cluster.url);
      const draining = db.query(`DRAIN NODE "${member.listening.node}"`).catch(() => undefined);
      await eventually(state).toBe('draining');
      const revive = await kill(member);
      // Once it is forgotten it joins as a new node would, and partitions move back to it.
      return async () => {
        await draining.finally(() => db.close());
        await eventually(state).toBeUndefined();
        await sleep(FORGETTING_MS);
        await revive();
      };
    }),
    async () => {
      // A cluster stops its processes in order, which would let the log outlive its writers.
      await Promise.all(cluster.members.map(({ child }) => child.stop('SIGKILL')));
      await cluster.restart('SIGKILL');
      return ['kill everything', () => addSpares(cluster)];
    },
  ];
}

const addSpares = (cluster) => Promise.all(['gateway', 'query-planner'].map((service) => cluster.add(service)));

/** The cluster restarts a process that ends by itself, which would hide it. */
function takeDeaths(cluster) {
  return cluster.members
    .filter(({ lastWords }) => lastWords !== undefined)
    .map((member) => {
      const { name, service, lastWords } = member;
      member.lastWords = undefined;
      console.log(`${name} ended by itself: ${lastWords}`);
      return { service, name, lastWords };
    });
}

/** Clients that run the workload, each with a write of its own after every step. Half stay with each gateway. */
function startClients(cluster, workload) {
  const gatewayOf = (number) => cluster.of('gateway')[number % 2];
  const lastWriteStartsMs = Array(CLIENTS).fill(0);
  const stop = runClients(
    CLIENTS,
    100,
    (number) => gatewayOf(number)?.listening && urlOf(gatewayOf(number).listening.port),
    async (db, number) => {
      await workload.step(queryOn(db));
      const startMs = performance.now();
      const reply = await db.query(`UPDATE ballast SET n = n WHERE n = ${number}`).catch(() => undefined);
      if (reply) lastWriteStartsMs[number] = startMs;
    },
  );
  /** Resolves when each has had a write acknowledged that it sent from now on. Those of a struck gateway can only wait. */
  const whenAllWrite = (fault = '') => {
    const sinceMs = performance.now();
    const isServed = (gateway) => gateway !== undefined && !fault.endsWith(` ${gateway.name}`);
    const isWaiting = (startMs, number) => startMs < sinceMs && isServed(gatewayOf(number));
    return eventually(() => lastWriteStartsMs.filter(isWaiting).length).toBe(0);
  };
  return { stop, whenAllWrite };
}

/** The next fault waits for this, so that there is one at a time. */
async function whenWhole(cluster) {
  const state = async () => {
    const db = await connect(cluster.url);
    const { rows } = await db.query('SHOW CLUSTER').finally(() => db.close());
    const documents = rows.reduce((total, row) => total + (row.documents ?? 0), 0);
    const metrics = await (
      await fetch(`http://127.0.0.1:${(await cluster.activeCommitter()).listening.httpPort}/metrics`)
    ).text();
    const isHealthy =
      /^syndrdb_partitions{state="healthy"} 256$/m.test(metrics) && /^syndrdb_log_replicas_missing 0$/m.test(metrics);
    return {
      isHealthy,
      hasCopies: documents >= 2 * BALLAST_COUNT,
      upCount: rows.filter((row) => /up|active|standby/.test(row.state)).length,
    };
  };
  await eventually(state).toEqual({ isHealthy: true, hasCopies: true, upCount: cluster.members.length });
}

test.runIf(hasNats)(`${COUNT} faults from seed ${SEED} lose nothing and show no anomaly`, async () => {
  const network = new CuttableNetwork(await freePorts(16));
  const cluster = await startCluster(
    { logSegmentSizeMB: 1, checkpointIntervalSeconds: 2, rebalanceMBPerSecond: 1 },
    3,
    network.adjust,
  );
  onTestFinished(() => cluster.dispose().finally(() => network.close()));
  await addSpares(cluster);
  const setup = await connect(cluster.url);
  await setup.query(`${SCHEMA}; ${BALLAST}`).finally(() => setup.close());

  const [dice, workload] = [new Dice(SEED), new Workload(new Dice(SEED))];
  const clients = startClients(cluster, workload);
  const [outages, deaths] = [[], []];
  const strikeAll = async () => {
    let deck = [];
    for (let count = 1; count <= COUNT; count++) {
      await whenWhole(cluster);
      deaths.push(...takeDeaths(cluster));
      if (deck.length === 0) deck = faultsOf(cluster, network, dice);
      const [name, mend] = await deck.splice(dice.below(deck.length), 1)[0]();
      const startMs = performance.now();
      await clients.whenAllWrite(name).catch(async (error) => {
        await mend();
        throw new Error(`writes did not resume after: ${name}`, { cause: error });
      });
      const outageMs = performance.now() - startMs;
      outages.push({ name, seconds: Number((outageMs / 1000).toFixed(1)) });
      console.log(`${count}. ${name}: every client wrote within ${outages.at(-1).seconds} s`);
      await sleep(Math.max(dice.below(1500), dice.oneIn(2) ? LONG_FAULT_MS - outageMs : 0));
      await mend();
      await clients.whenAllWrite();
    }
    await whenWhole(cluster);
  };
  // What has been recorded is checked even if the run breaks off.
  expect.soft(await strikeAll().catch((error) => error)).toBeUndefined();
  deaths.push(...takeDeaths(cluster));
  await clients.stop();
  const db = await connect(cluster.url);
  expect.soft(await workload.verdict(queryOn(db))).toEqual([]);
  await db.query('CHECKPOINT').finally(() => db.close());
  await cluster.stop();
  const check = await syndrdb(['check', cluster.dataDir]);
  expect.soft(check).toMatchObject({ code: 0, out: expect.stringContaining('of which 256 have copies') });
  const longest = outages.toSorted((left, right) => right.seconds - left.seconds).slice(0, 3);
  console.log('steps that succeeded:', workload.successCounts, 'the longest waits:', longest);
  expect.soft(Object.values(workload.successCounts)).not.toContain(0);
  // The end of a NATS server is a fault of NATS, which the cluster must outlast like any other.
  expect.soft(deaths.filter(({ service }) => service !== 'nats')).toEqual([]);
  expect(outages.filter(({ seconds }) => seconds > RESUME_SECONDS_MAX)).toEqual([]);
});

test.runIf(hasNats)('NATS losing acknowledged messages is refused by name, not served', async () => {
  const cluster = await startCluster({ logLevel: 'silent' });
  onTestFinished(() => cluster.dispose());
  const write = async (text) => {
    const db = await connect(cluster.url);
    await db.query(text).finally(() => db.close());
  };
  const copyNats = (from, to) => {
    for (const { name } of cluster.of('nats')) {
      rmSync(join(cluster.dataDir, name, to), { recursive: true, force: true });
      cpSync(join(cluster.dataDir, name, from), join(cluster.dataDir, name, to), { recursive: true });
    }
  };
  await write(SCHEMA);
  await cluster.stop();
  copyNats('jetstream', 'earlier');
  await cluster.restart('SIGTERM');
  await write('INSERT INTO parents VALUES (1); CHECKPOINT');
  await cluster.stop();
  copyNats('earlier', 'jetstream');
  await expect(cluster.restart('SIGTERM')).rejects.toThrow(
    /is ahead of the log in NATS|has commits that the log in NATS does not/,
  );
});
