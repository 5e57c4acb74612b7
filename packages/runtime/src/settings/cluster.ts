import { choice, integer, marked, optionalText, text, toggle } from './setting.ts';

export const CLUSTER_SETTINGS = {
  mode: choice(['standalone', 'cluster'], 'Whether `server` runs every service, or is the gateway of a cluster.'),
  natsServers: text('nats://127.0.0.1:4222', "The cluster's NATS servers, separated by commas."),
  clusterSecretFile: optionalText('File with the secret that services show to each other and to NATS.'),
  clusterSecret: marked({ isSecret: true }, optionalText('The secret itself, in place of the file.')),
  clusterTlsCaFile: optionalText("The cluster's own certificate authority, in PEM. It turns on TLS for gRPC and NATS."),
  clusterTlsCertFile: optionalText("This process's certificate from that authority."),
  clusterTlsKeyFile: optionalText("That certificate's private key."),
  logReplicas: integer(3, 1, 5, 'Copies of the log that NATS keeps; read when the cluster first starts.'),
  grpcPort: integer(0, 0, 65_535, 'Port for calls from other services; 0 picks a free one.'),
  advertiseHost: text(
    'auto',
    'Address at which other services reach this one; auto is `host`, or else the first of this machine.',
  ),
  dataSlots: toggle(
    false,
    'Whether dataDir is shared by replicas, each of which claims a free slot-N directory in it.',
  ),
  replicationFactor: integer(2, 1, 8, 'Storage nodes that hold each partition.'),
  initialStorageNodes: integer(
    3,
    1,
    256,
    'Storage nodes that a new cluster waits for before it first places partitions.',
  ),
  nodeGraceSeconds: integer(
    60,
    1,
    604_800,
    'How long a storage node may be away before its partitions are copied to others.',
  ),
  rebalanceMBPerSecond: integer(32, 1, 100_000, 'Fastest rate at which a storage node copies partitions from others.'),
};
