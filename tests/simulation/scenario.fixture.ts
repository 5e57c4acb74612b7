/** One seed's run: clients work while faults strike; then all is mended, and the history and the stores are checked. */
import { Cancellation } from '@syndrdb/protocol';
import { checkStore } from '@syndrdb/storage-node';
import { SCHEMA, Workload } from '../histories/workload.fixture.ts';
import { SimulatedCluster } from './cluster.fixture.ts';
import { openSession } from './session.fixture.ts';
import { MemoryStore } from './store.fixture.ts';
import { World } from './world.fixture.ts';

const SERVICES = [
  ...Array(3).fill('storage-node'),
  ...Array(2).fill('wal-replication'),
  ...Array(2).fill('query-planner'),
];
const CLIENTS = 4;
const STEPS_PER_CLIENT = 20;
/** Longer than any message is delayed. */
const QUIET_MS = 4500;
const LIMIT_MS = 600_000;

const lost = () => Object.assign(new Error('the planner crashed'), { code: 'ERR_CONNECTION' });

class Scenario {
  readonly world: World;
  readonly cluster: SimulatedCluster;
  readonly workload: Workload;
  #isStriking = true;
  /** One store at most is lost, since two could be both copies of a partition. */
  #mayWipe = true;
  #mendedAtMs = 0;

  constructor(seed) {
    this.world = new World(seed);
    this.cluster = new SimulatedCluster(this.world);
    this.workload = new Workload(this.world.dice);
  }

  async play(plant) {
    const { world, cluster, workload } = this;
    for (const service of SERVICES) await cluster.add(service);
    await (await this.#connect())(SCHEMA);
    plant?.(cluster, world, workload);
    cluster.network.roughness = world.dice.pick([0, 150, 1000]);
    const striking = this.#strike();
    await Promise.all(Array.from({ length: CLIENTS }, () => this.#work()));
    [this.#isStriking, cluster.network.roughness] = [false, 0];
    await striking;
    await world.sleep(Math.max(QUIET_MS, this.#mendedAtMs - world.nowMs));
    const query = await this.#settle();
    return [...(await workload.verdict(query)), ...(await this.#checkStores())];
  }

  async #connect() {
    const { life, instance } = this.world.dice.pick(this.cluster.of('query-planner'));
    const inLife = (work) =>
      new Promise((resolve, reject) => {
        const fail = () => reject(lost());
        if (!life.isAlive) return fail();
        life.crashListeners.add(fail);
        life.after(0, () =>
          work()
            .then(resolve, reject)
            .finally(() => life.crashListeners.delete(fail)),
        );
      });
    const query = await inLife(() => openSession(instance));
    return Object.assign((text) => inLife(() => query(text)), { life });
  }

  async #work() {
    const { world } = this;
    let query = null;
    for (let count = 0; count < STEPS_PER_CLIENT; count++) {
      // All clients wake on one beat, so that they race.
      await world.sleep(400 - (world.nowMs % 400) + world.dice.below(20));
      if (!query?.life.isAlive) query = await this.#connect().catch(() => undefined);
      if (query) await this.workload.step(query);
    }
  }

  async #strike() {
    const { world, cluster } = this;
    const { dice } = world;
    for (let count = 1 + dice.below(6); count > 0 && this.#isStriking; count--) {
      // Soon after a beat, when requests are under way.
      await world.sleep(400 * (1 + dice.below(6)) - (world.nowMs % 400) + dice.below(60));
      const active = cluster.of('wal-replication').find(({ instance }) => instance?.role === 'active');
      const member = (dice.oneIn(3) && active) || dice.pick(cluster.members);
      const lastsMs = dice.below(dice.pick([500, 4000, 9000]));
      const untilMs = world.nowMs + lastsMs;
      this.#mendedAtMs = Math.max(this.#mendedAtMs, untilMs);
      dice.choose(
        () => this.#crash(member, lastsMs),
        () => this.#crash(member, lastsMs),
        () => cluster.members.map((one) => dice.oneIn(2) && this.#crash(one, dice.below(1 + lastsMs))),
        () => Object.assign(member.life, { pausedUntilMs: untilMs }),
        () => Object.assign(member.life, { withoutNatsUntilMs: untilMs }),
        () => Object.assign(member.life, { withoutPeersUntilMs: untilMs }),
        () => Object.assign(cluster.nats, { electingUntilMs: untilMs }),
        () => cluster.add('storage-node'),
        () => this.#drain(dice.pick(cluster.of('storage-node'))),
      );
    }
  }

  #crash(member, lastsMs) {
    if (!member.life.isAlive) return;
    member.life.crash();
    if (member.service === 'storage-node' && this.#mayWipe && this.world.dice.oneIn(3))
      [member.store, this.#mayWipe] = [new MemoryStore(), false];
    this.world.after(lastsMs, () => this.cluster.start(member));
  }

  /** It is refused if too few nodes would be left. */
  #drain({ id }) {
    this.#connect()
      .then((query) => query(`DRAIN NODE "${id}"`))
      .catch(() => undefined);
  }

  /** Resolves once every partition has its two copies, and none is moving. */
  async #settle() {
    for (; ; await this.world.sleep(500)) {
      const query = await this.#connect().catch(() => undefined);
      const rows = (await query?.('SHOW CLUSTER').catch(() => undefined)) ?? [];
      const nodes = rows.filter(({ service }) => service === 'storage-node');
      const statuses = this.cluster.of('storage-node').map(({ instance }) => instance.status());
      const copies = statuses.flatMap(({ completePartitions }) => completePartitions).length;
      const isStill = nodes.every(({ state, lag }) => (state === 'up' || state === 'drained') && lag === 0);
      if (nodes.length === statuses.length && isStill && copies === 2 * 256) return query;
    }
  }

  async #checkStores() {
    const faults = [];
    const checksums = new Map();
    for (const { id, instance, store } of this.cluster.of('storage-node')) {
      await instance.checkpoint(0, new Cancellation());
      const report = checkStore(store);
      faults.push(...report.faults.map((fault) => `${id}: ${fault}`));
      for (const [partition, checksum] of report.checksums) {
        if ((checksums.get(partition) ?? checksum) !== checksum)
          faults.push(`the copies of partition ${partition} differ`);
        checksums.set(partition, checksum);
      }
    }
    return checksums.size === 256 ? faults : [...faults, 'a partition is on no node'];
  }
}

/** `plant` gets the running cluster, its world and its workload, to put a fault in and bring it out. */
export async function simulate(seed: number, plant = undefined) {
  const scenario = new Scenario(seed);
  const { world, workload } = scenario;
  const found = await world.run(scenario.play(plant), LIMIT_MS).catch((error) => [error.stack]);
  return { faults: [...world.faults, ...found], trace: world.trace, successCounts: workload.successCounts };
}
