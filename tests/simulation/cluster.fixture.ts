/** The real services, with their real clients and servers, wired as in a cluster but to a simulated world. */
import { Planner } from '@syndrdb/query-planner';
import { DEFAULT_SETTINGS } from '@syndrdb/runtime';
import {
  Heartbeats,
  Peers,
  RemoteCommitter,
  RemoteStorageNode,
  storageNodeService,
  walReplicationService,
} from '@syndrdb/runtime/rpc';
import { Storage } from '@syndrdb/storage-node';
import { ClusterCommitter, StreamFeed } from '@syndrdb/wal-replication';
import { NatsCluster } from './nats.fixture.ts';
import { Network } from './network.fixture.ts';
import { MemoryStore } from './store.fixture.ts';
import { Process } from './world.fixture.ts';

const NO_ARCHIVE = { list: async () => [] };

const storageNodes = (joined) => new Peers(joined, 'storage-node', (peer) => new RemoteStorageNode(peer));

const SERVICES = {
  'query-planner': (joined) => {
    const [committer, nodes] = [new RemoteCommitter(joined), storageNodes(joined)];
    const cluster = {
      storageNodes: () => nodes.clients,
      members: (cancellation) => committer.members(cancellation),
      drainNode: (node, cancellation) => committer.drainNode(node, cancellation),
    };
    const instance = new Planner({ ...joined, committer, cluster, spillDirectory: '' });
    return { instance, describe: () => ({ isStalled: committer.isSearching }) };
  },

  'wal-replication': (joined) => {
    const onRoleChange = () => joined.membership.beat();
    const instance = new ClusterCommitter({ ...joined, archiveDirectory: '', disk: NO_ARCHIVE, onRoleChange });
    return { instance, routes: walReplicationService(instance), describe: () => ({ state: instance.role }) };
  },

  'storage-node': async (joined, { id, store }) => {
    const [nodes, feed] = [storageNodes(joined), new StreamFeed(joined.nats, () => joined.membership.beat())];
    const peers = (other) => nodes.clients.get(other);
    const instance = await Storage.open({ ...joined, directory: '', nodeId: id, store, feed, peers, pageRowsMax: 4 });
    return { instance, routes: storageNodeService(instance), describe: () => ({ storage: instance.status() }) };
  },
};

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
    };
    // Only a storage node keeps its name.
    const id = service === 'storage-node' ? member.id : address;
    const { instance, routes, describe } = await SERVICES[service]({ ...joined, id }, member);
    member.instance = instance;
    this.network.listen(address, life, routes);
    membership.announce(() => ({ service, id, address, state: 'up', ...describe() }));
  }
}
