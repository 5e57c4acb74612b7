import type { Membership, ServiceName } from '@syndrdb/protocol';
import type { ClusterTrust } from '../cluster-trust.ts';
import type { Clock } from '../host.ts';
import { Peer } from './link.ts';

/** What it takes to find other processes and call them. */
export interface Network {
  readonly membership: Membership;
  readonly clock: Clock;
  readonly trust: ClusterTrust;
}

/**
 * A client for each live member of one service. When a member's heartbeats stop its calls fail at once, even if its
 * socket stays open, as that of a frozen process does.
 */
export class Peers<Client> {
  #known = new Map<string, { readonly address: string; readonly peer: Peer; readonly client: Client }>();
  #clients: ReadonlyMap<string, Client> = new Map();

  constructor({ membership, clock, trust }: Network, service: ServiceName, clientOf: (peer: Peer) => Client) {
    const update = (): void => {
      const members = membership.members().filter((member) => member.service === service);
      if (
        members.length === this.#known.size &&
        members.every(({ id, address }) => this.#known.get(id)?.address === address)
      )
        return;
      const former = this.#known;
      this.#known = new Map();
      for (const { id, address = '' } of members) {
        const kept = former.get(id);
        const peer = kept?.address === address ? kept.peer : new Peer(`${service} ${id}`, address, clock, trust);
        this.#known.set(id, kept?.peer === peer ? kept : { address, peer, client: clientOf(peer) });
      }
      this.#clients = new Map([...this.#known].map(([id, { client }]) => [id, client]));
      for (const [id, { peer }] of former) if (this.#known.get(id)?.peer !== peer) peer.close();
    };
    membership.onChange(update);
    update();
  }

  /** By id. The same object until the members change. */
  get clients(): ReadonlyMap<string, Client> {
    return this.#clients;
  }
}
