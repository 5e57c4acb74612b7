/** The real services, with their real clients and servers and a cluster's own wiring, in a simulated world. */
import { INNER_SERVICES } from '@syndrdb/cli';
import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import { Heartbeats } from '@syndrdb/runtime/rpc';
import { NatsCluster } from './nats.fixture.ts';
import { Network } from './network.fixture.ts';
import { MemoryStore } from './store.fixture.ts';
import { Process } from './world.fixture.ts';

const NO_ARCHIVE = { list: async () => [] };
const NOTHING = () => undefined;

export class SimulatedCluster {
  readonly members = [];
  readonly network: Network;
  readonly nats: NatsCluster;
  readonly #world;
  readonly #settings;
  #lifeCount = 0;

  /** The budgets are tiny, so that a short run has many checkpoints and trims the log. */
  constructor(world) {
    const { dice } = world;
    this.#world = world;
    this.network = new Network(world);
    this.nats = new NatsCluster(world, this.network);
    this.#settings = {
      ...DEFAULT_SETTINGS,
      memtableSizeMB: dice.pick([0.004, 0.02, 1]),
      checkpointIntervalSeconds: dice.pick([1, 10]),
      pageCacheSizeMB: dice.pick([0, 0.01, 1]),
      logSegmentSizeMB: dice.pick([0.004, 1]),
      logArchiveSizeMB: 0,
      nodeGraceSeconds: dice.pick([1, 60]),
      maxOCCRetries: dice.pick([0, 3]),
      queryTimeoutSeconds: 30,
      slowQueryMs: 0,
    };
  }

  of(service) {
    return this.members.filter((member) => member.service === service);
  }

  add(service) {
    const member = { service, id: `${service}-${this.of(service).length}`, store: new MemoryStore() };
    this.members.push(member);
    return this.start(member);
  }

  async start(member) {
    const { service, store } = member;
    const address = `${member.id}.${this.#lifeCount++}`;
    const life = new Process(this.#world, address);
    const { host } = life;
    const nats = this.nats.connectionOf(life);
    const membership = new Heartbeats(nats, host);
    const onFatal = (error) => {
      this.#world.faults.push(`${address} gave up: ${error.stack}`);
      life.crash();
    };
    Object.assign(member, { life, instance: undefined });
    store.pause = () => new Promise((resolve) => life.after(this.network.delayMs(), resolve));
    const joined = {
      nats,
      membership,
      host,
      onFatal,
      settings: this.#settings,
      clock: host.clock,
      dial: this.network.dialFrom(life),
      id: address,
      closers: [],
      claimDirectory: () => ({ path: '', nodeId: member.id, markInUse: NOTHING, release: NOTHING }),
      store,
      disk: NO_ARCHIVE,
      pageRowsMax: 4,
    };
    const { id, instance, routes, describe } = await INNER_SERVICES[service](joined);
    member.instance = instance;
    this.network.listen(address, life, routes);
    membership.announce(() => ({ service, id, address, state: 'up', ...describe() }));
  }
}
