/** Each service as a process of a cluster: the same class as standalone, with clients and a server in place of plain calls. */
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { Gateway } from '@syndrdb/gateway';
import { MigrationBackupService } from '@syndrdb/migration-backup';
import { type Cancellation, type Cluster, hasCode, type Member, type ServiceName } from '@syndrdb/protocol';
import { Planner } from '@syndrdb/query-planner';
import { type ClusterTrust, randomHex, readClusterTrust, type Settings, startHttpServer } from '@syndrdb/runtime';
import { Nats } from '@syndrdb/runtime/nats';
import {
  combinedServices,
  databaseJobsService,
  gatewayService,
  grpcDial,
  Heartbeats,
  joinHostPort,
  migrationBackupService,
  type Network,
  Peers,
  queryPlannerService,
  RemoteCommitter,
  RemoteDatabaseJobs,
  RemoteGateway,
  RemoteMigrationBackup,
  RemotePlanner,
  RemoteStorageNode,
  type Service,
  startRpcServer,
  storageNodeService,
  walReplicationService,
} from '@syndrdb/runtime/rpc';
import { Storage } from '@syndrdb/storage-node';
import { ClusterCommitter, StreamFeed } from '@syndrdb/wal-replication';
import type { Closer, Listening, Shared, Starter } from '../server/lifecycle.ts';
import { claimNodeDirectory, type NodeDirectory } from './data-directory.ts';

const ANY_ADDRESS: readonly string[] = ['0.0.0.0', '::'];

/** Without one of these no query can be answered. */
const ESSENTIAL_SERVICES: readonly ServiceName[] = ['gateway', 'query-planner', 'wal-replication', 'storage-node'];

/** What a gateway logs once clients can log in. */
export const SERVING_MESSAGE = 'the cluster is serving';

interface Joined extends Shared, Network {
  readonly nats: Nats;
  readonly trust: ClusterTrust;
  readonly membership: Heartbeats;
  readonly closers: Closer[];
  /** Unless the service keeps its own. */
  readonly id: string;
  /** Only a storage node has a directory to itself. */
  readonly claimDirectory: () => NodeDirectory;
}

interface Served {
  readonly id: string;
  /** What the routes call. */
  readonly instance: object;
  readonly routes: Service;
  readonly describe?: () => Partial<Member>;
}

function advertisedHost({ advertiseHost, host }: Settings): string {
  if (advertiseHost !== 'auto') return advertiseHost;
  if (!ANY_ADDRESS.includes(host)) return host === 'localhost' ? '127.0.0.1' : host;
  const addresses = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return addresses.find(({ family, internal }) => family === 'IPv4' && !internal)?.address ?? '127.0.0.1';
}

function storageNodes(network: Network): Peers<RemoteStorageNode> {
  return new Peers(network, 'storage-node', (peer) => new RemoteStorageNode(peer));
}

function gateways(network: Network): Peers<RemoteGateway> {
  return new Peers(network, 'gateway', (peer) => new RemoteGateway(peer));
}

function queryPlanner(joined: Joined): Served {
  const { settings, host, closers, id } = joined;
  const committer = new RemoteCommitter(joined);
  const [nodes, allGateways] = [storageNodes(joined), gateways(joined)];
  const cluster: Cluster = {
    storageNodes: () => nodes.clients,
    gateways: () => allGateways.clients.values(),
    migrationBackup: new RemoteMigrationBackup(joined),
    members: (cancellation) => committer.members(cancellation),
    drainNode: (node, cancellation) => committer.drainNode(node, cancellation),
  };
  const planner = new Planner({ committer, cluster, settings, host });
  closers.push(() => planner.stop());
  const routes = combinedServices(queryPlannerService(planner), databaseJobsService(planner.jobs));
  return { id, instance: planner, routes, describe: () => ({ isStalled: committer.isSearching }) };
}

function migrationBackup(joined: Joined): Served {
  const served = new MigrationBackupService({
    ...joined,
    planner: new RemoteDatabaseJobs(joined),
    log: new RemoteCommitter(joined),
    isAlive: (other) => joined.membership.members().some(({ id }) => id === other),
  });
  joined.closers.push(() => served.stop());
  return { id: joined.id, instance: served, routes: migrationBackupService(served) };
}

function walReplication(joined: Joined): Served {
  const { membership, settings, closers, id } = joined;
  const committer = new ClusterCommitter({
    ...joined,
    archiveDirectory: join(settings.dataDir, 'archive'),
    onRoleChange: () => membership.beat(),
  });
  closers.push(() => committer.stop());
  return {
    id,
    instance: committer,
    routes: walReplicationService(committer, joined.clock),
    describe: () => ({ state: committer.role, isStalled: committer.isStalled }),
  };
}

async function storageNode(joined: Joined): Promise<Served> {
  const { nats, membership, closers } = joined;
  const { path, nodeId, markInUse, release } = joined.claimDirectory();
  closers.push(release);
  const nodes = storageNodes(joined);
  const feed = new StreamFeed(nats, joined.clock, () => membership.beat());
  const storage = await Storage.open({
    ...joined,
    directory: join(path, 'store'),
    nodeId,
    feed,
    peers: (id) => nodes.clients.get(id),
  });
  closers.push(() => storage.close());
  const describe = (): Partial<Member> => {
    const status = storage.status();
    markInUse(status.completePartitions.length > 0);
    return { storage: status };
  };
  return { id: nodeId, instance: storage, routes: storageNodeService(storage), describe };
}

/** These reach the world only through what they are given, so the simulation runs them too. */
export const INNER_SERVICES = {
  'query-planner': queryPlanner,
  'wal-replication': walReplication,
  'storage-node': storageNode,
  'migration-backup': migrationBackup,
};

/** Takes calls, and tells the cluster so. Returns the port. */
async function takeCalls(service: ServiceName, { id, routes, describe }: Served, joined: Joined): Promise<number> {
  const { membership, settings, closers } = joined;
  const bound = settings.host === 'localhost' ? '127.0.0.1' : settings.host;
  const rpc = await startRpcServer({ ...joined, address: bound, port: settings.grpcPort }, routes);
  closers.push(() => rpc.stop());
  const address = joinHostPort(advertisedHost(settings), rpc.port);
  membership.announce(() => ({ service, id, address, state: 'up', ...describe?.() }));
  closers.push(() => membership.leave());
  return rpc.port;
}

async function serveInner(service: keyof typeof INNER_SERVICES, joined: Joined): Promise<Listening> {
  const { nats, settings, host, closers } = joined;
  const served = await INNER_SERVICES[service](joined);
  const identity = { service, node: served.id };
  const http = await startHttpServer({ settings, host, isReady: () => nats.isConnected, identity });
  closers.push(() => http.stop());
  return { port: await takeCalls(service, served, joined), httpPort: http.port, node: served.id };
}

async function serveGateway(joined: Joined): Promise<Listening> {
  const { membership, host, closers, onFatal, id } = joined;
  const isServed = (service: ServiceName): boolean =>
    membership
      .members()
      .some((member) => member.service === service && member.state !== 'standby' && !member.isStalled);
  const all = gateways(joined);
  const gateway = new Gateway({
    ...joined,
    planner: new RemotePlanner(joined),
    tokenSecret: joined.trust.secret,
    otherGateways: () => [...all.clients].flatMap(([other, client]) => (other === id ? [] : client)),
    isReady: () => joined.nats.isConnected && ESSENTIAL_SERVICES.every(isServed),
  });
  await takeCalls('gateway', { id, instance: gateway, routes: gatewayService(gateway) }, joined);
  closers.push(() => gateway.stop());
  await gateway.listen();
  gateway.prepare().then(
    () => host.logger.info(SERVING_MESSAGE),
    (error) => void (hasCode(error, 'ERR_CANCELLED') || onFatal(error)),
  );
  return { port: gateway.port, httpPort: gateway.httpPort, node: id, reload: () => gateway.reloadCertificate() };
}

export function clusterService(service: ServiceName): Starter {
  return async (shared: Shared, closers: Closer[], starting: Cancellation) => {
    const trust = readClusterTrust(shared.settings);
    const nats = await Nats.connect(shared.settings, trust, shared.host, starting);
    closers.push(() => nats.close());
    const joined = {
      ...shared,
      nats,
      closers,
      trust,
      dial: grpcDial(trust),
      clock: shared.host.clock,
      membership: new Heartbeats(nats, shared.host),
      id: `${service}-${randomHex(shared.host, 3)}`,
      claimDirectory: () => claimNodeDirectory(shared.settings, shared.host),
    };
    return service === 'gateway' ? serveGateway(joined) : serveInner(service, joined);
  };
}
