/** Each service as a process of a cluster: the same class as standalone, with clients and a server in place of plain calls. */
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { Gateway } from '@syndrdb/gateway';
import { type Cancellation, type Cluster, type Member, SERVICE_NAMES, type ServiceName } from '@syndrdb/protocol';
import { Planner } from '@syndrdb/query-planner';
import { randomHex, type Settings, startHttpServer } from '@syndrdb/runtime';
import { Nats } from '@syndrdb/runtime/nats';
import {
  Heartbeats,
  joinHostPort,
  Peers,
  queryPlannerService,
  RemoteCommitter,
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
import { claimNodeDirectory } from './data-directory.ts';

const ANY_ADDRESS: readonly string[] = ['0.0.0.0', '::'];

interface Joined extends Shared {
  readonly nats: Nats;
  readonly membership: Heartbeats;
  readonly closers: Closer[];
  /** Unless the service keeps its own. */
  readonly id: string;
}

interface Served {
  readonly id: string;
  readonly routes: Service;
  readonly describe?: () => Partial<Member>;
}

function advertisedHost({ advertiseHost, host }: Settings): string {
  if (advertiseHost !== 'auto') return advertiseHost;
  if (!ANY_ADDRESS.includes(host)) return host === 'localhost' ? '127.0.0.1' : host;
  const addresses = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return addresses.find(({ family, internal }) => family === 'IPv4' && !internal)?.address ?? '127.0.0.1';
}

function storageNodes({ membership, host }: Joined): Peers<RemoteStorageNode> {
  return new Peers(membership, 'storage-node', host.clock, (peer) => new RemoteStorageNode(peer));
}

function queryPlanner(joined: Joined): Served {
  const { membership, settings, host, closers, id } = joined;
  const committer = new RemoteCommitter(membership, host.clock);
  const nodes = storageNodes(joined);
  const cluster: Cluster = {
    storageNodes: () => nodes.clients,
    members: (cancellation) => committer.members(cancellation),
    drainNode: (node, cancellation) => committer.drainNode(node, cancellation),
  };
  const planner = new Planner({ committer, cluster, spillDirectory: join(settings.dataDir, 'spill'), settings, host });
  closers.push(() => planner.stop());
  return { id, routes: queryPlannerService(planner) };
}

function walReplication(joined: Joined): Served {
  const { membership, settings, closers, id } = joined;
  const committer = new ClusterCommitter({
    ...joined,
    archiveDirectory: join(settings.dataDir, 'archive'),
    onRoleChange: () => membership.beat(),
  });
  closers.push(() => committer.stop());
  return { id, routes: walReplicationService(committer), describe: () => ({ state: committer.role }) };
}

async function storageNode(joined: Joined): Promise<Served> {
  const { nats, membership, settings, host, closers } = joined;
  const { path, nodeId, markInUse, release } = claimNodeDirectory(settings, host);
  closers.push(release);
  const nodes = storageNodes(joined);
  const feed = new StreamFeed(nats, () => membership.beat());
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
  return { id: nodeId, routes: storageNodeService(storage), describe };
}

const INNER_SERVICES = {
  'query-planner': queryPlanner,
  'wal-replication': walReplication,
  'storage-node': storageNode,
};

async function serveInner(service: keyof typeof INNER_SERVICES, joined: Joined): Promise<Listening> {
  const { nats, membership, settings, host, closers } = joined;
  const { id, routes, describe } = await INNER_SERVICES[service](joined);
  const rpc = await startRpcServer(
    settings.host === 'localhost' ? '127.0.0.1' : settings.host,
    settings.grpcPort,
    routes,
    host,
  );
  closers.push(() => rpc.stop());
  const http = await startHttpServer({
    settings,
    host,
    isReady: () => nats.isConnected,
    identity: { service, node: id },
  });
  closers.push(() => http.stop());
  const address = joinHostPort(advertisedHost(settings), rpc.port);
  membership.announce(() => ({ service, id, address, state: 'up', ...describe?.() }));
  closers.push(() => membership.leave());
  return { port: rpc.port, httpPort: http.port, node: id };
}

async function serveGateway({ membership, settings, host, closers, id }: Joined): Promise<Listening> {
  const isServed = (service: ServiceName): boolean =>
    membership.members().some((member) => member.service === service && member.state !== 'standby');
  membership.announce(() => ({ service: 'gateway', id, state: 'up' }));
  closers.push(() => membership.leave());
  const planner = new RemotePlanner(membership, host.clock);
  const gateway = await Gateway.start({ planner, settings, host, isReady: () => SERVICE_NAMES.every(isServed) });
  closers.push(() => gateway.stop());
  return { port: gateway.port, httpPort: gateway.httpPort, node: id };
}

export function clusterService(service: ServiceName): Starter {
  return async (shared: Shared, closers: Closer[], starting: Cancellation) => {
    const nats = await Nats.connect(shared.settings, shared.host, starting);
    closers.push(() => nats.close());
    const joined = {
      ...shared,
      nats,
      closers,
      membership: new Heartbeats(nats, shared.host),
      id: `${service}-${randomHex(shared.host, 3)}`,
    };
    return service === 'gateway' ? serveGateway(joined) : serveInner(service, joined);
  };
}
