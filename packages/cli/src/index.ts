export { LocalCluster } from './cluster/local-cluster.ts';
export { freePorts } from './cluster/nats-servers.ts';
export { startStandalone } from './server/standalone.ts';
