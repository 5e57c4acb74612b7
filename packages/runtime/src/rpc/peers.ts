import { type Cancellation, DatabaseError, type Membership, type ServiceName } from '@syndrdb/protocol';
import type { Clock } from '../host.ts';
import type { Nats } from '../nats/connection.ts';
import { sleep } from '../timing.ts';
import type { Dial } from './dial.ts';
import { type Link, NoAnswer, Peer } from './link.ts';

/** Long enough for a lone instance to be restarted. */
const INSTANCE_WAIT_MS = 10_000;
const RETRY_DELAY_MS = 100;

/** What it takes to find other processes and call them. */
export interface Network {
  readonly membership: Membership;
  readonly nats: Pick<Nats, 'serverStatuses'>;
  readonly clock: Clock;
  readonly dial: Dial;
}

/**
 * A client for each live member of one service. When a member's heartbeats stop its calls fail at once, even if its
 * socket stays open, as that of a frozen process does.
 */
export class Peers<Client> {
  #known = new Map<string, { readonly address: string; readonly peer: Peer; readonly client: Client }>();
  #clients: ReadonlyMap<string, Client> = new Map();

  constructor({ membership, clock, dial }: Network, service: ServiceName, clientOf: (peer: Peer) => Client) {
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
        const peer = kept?.address === address ? kept.peer : new Peer(`${service} ${id}`, dial(address), clock);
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

/** The instances of a service, any of which will do. */
export class AnyInstance {
  readonly #peers: Peers<Peer>;
  readonly #service: ServiceName;
  readonly #clock: Clock;

  constructor(network: Network, service: ServiceName) {
    this.#peers = new Peers(network, service, (peer) => peer);
    this.#service = service;
    this.#clock = network.clock;
  }

  /** Tries them in turn, from number `first` on, until one answers. */
  async ask<Result>(cancellation: Cancellation, call: (link: Link) => Promise<Result>, first = 0): Promise<Result> {
    const deadlineMs = this.#clock.monotonicMs() + INSTANCE_WAIT_MS;
    for (let turn = first; this.#clock.monotonicMs() < deadlineMs; turn++) {
      const peers = [...this.#peers.clients.values()];
      try {
        if (peers.length > 0) return await call(peers[turn % peers.length].link());
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
      }
      await sleep(this.#clock, RETRY_DELAY_MS, cancellation);
    }
    throw new DatabaseError('ERR_UNAVAILABLE', `no ${this.#service} is running`);
  }

  /** For a call that must not be made twice. `probe` is a harmless one, by which an instance that answers is found. */
  async askOnce<Result>(
    cancellation: Cancellation,
    probe: (link: Link) => Promise<unknown>,
    call: (link: Link) => Promise<Result>,
  ): Promise<Result> {
    const link = await this.ask(cancellation, (candidate) => probe(candidate).then(() => candidate));
    try {
      return await call(link);
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      throw new DatabaseError('ERR_COMMIT_UNKNOWN', `it was done either wholly or not at all: ${error.message}`);
    }
  }
}
