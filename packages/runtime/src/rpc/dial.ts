/** How a link reaches another process. */
import { Client, type ClientDuplexStream, credentials, Metadata } from '@grpc/grpc-js';
import type { Packet } from '@syndrdb/protocol/generated/link';
import type { ClusterTrust } from '../cluster-trust.ts';
import { CHANNEL_OPTIONS, EXCHANGE, SECRET_KEY } from './framing.ts';

export interface Line {
  open(): ClientDuplexStream<Packet, Packet>;
  close(): void;
}

export type Dial = (address: string) => Line;

export function grpcDial({ secret, tls }: ClusterTrust): Dial {
  return (address) => {
    // Members are known by addresses that change, so it is the cluster's own authority that vouches for one, not a name.
    const security = tls
      ? credentials.createSsl(tls.ca, null, null, { checkServerIdentity: () => undefined })
      : credentials.createInsecure();
    const client = new Client(address, security, { ...CHANNEL_OPTIONS, 'grpc.ssl_target_name_override': 'syndrdb' });
    return {
      open(): ClientDuplexStream<Packet, Packet> {
        const metadata = new Metadata();
        metadata.set(SECRET_KEY, Buffer.from(secret));
        return client.makeBidiStreamRequest(
          EXCHANGE.path,
          EXCHANGE.requestSerialize,
          EXCHANGE.responseDeserialize,
          metadata,
        );
      },
      close: () => client.close(),
    };
  };
}
