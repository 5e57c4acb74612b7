export { LocalCluster, type LocalMember } from './cluster/local-cluster.ts';
export { startStandalone } from './server/standalone.ts';
