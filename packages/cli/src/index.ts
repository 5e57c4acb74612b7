export { freePorts } from './cluster/free-ports.ts';
export { LocalCluster } from './cluster/local-cluster.ts';
export { INNER_SERVICES } from './cluster/services.ts';
export { startStandalone } from './server/standalone.ts';
