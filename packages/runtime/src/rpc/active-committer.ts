/**
 * Finds the wal-replication instance that is active. When a call finds none, one probe looks for it while the calls wait.
 * They wait only as long as a failover can take: after that they fail at once, until the probe succeeds.
 */
import { type Cancellation, DatabaseError, hasCode, type Membership } from '@syndrdb/protocol';
import type { Clock } from '../host.ts';
import { natsFault } from '../nats/reachability.ts';
import { sleep } from '../timing.ts';
import type { Link, Peer } from './link.ts';
import { type Network, Peers } from './peers.ts';

export const ANSWER_DEADLINE_MS = 2000;
/** With the deadline of the call that noticed the outage, 15 seconds. */
const OUTAGE_WAIT_MS = 13_000;
const PROBE_PERIOD_MS = 50;
const NATS_CHECK_PERIOD_MS = 1000;

interface Outage {
  /** Resolves when the outage ends, or has lasted too long. */
  readonly waited: Promise<unknown>;
  cause: DatabaseError;
  natsFault?: string;
  hasEnded: boolean;
}

export class ActiveCommitter {
  readonly #membership: Membership;
  readonly #nats: Network['nats'];
  readonly #clock: Clock;
  readonly #peers: Peers<Peer>;
  readonly #probe: (link: Link) => Promise<unknown>;
  #activeId?: string;
  #outage?: Outage;

  constructor(network: Network, probe: (link: Link) => Promise<unknown>) {
    this.#membership = network.membership;
    this.#nats = network.nats;
    this.#clock = network.clock;
    this.#peers = new Peers(network, 'wal-replication', (peer) => peer);
    this.#probe = probe;
  }

  get isSearching(): boolean {
    return this.#outage !== undefined;
  }

  /** To the one that last answered. */
  link(): Link {
    const peer = this.#activeId === undefined ? undefined : this.#peers.clients.get(this.#activeId);
    if (!peer) throw this.#absence();
    return peer.link();
  }

  /** Calls again for as long as the answer is `ERR_UNAVAILABLE` and an active instance can be found in time. */
  async use<Result>(cancellation: Cancellation, call: (link: Link) => Promise<Result>): Promise<Result> {
    for (;;) {
      const outage = this.#outage;
      if (outage) {
        await cancellation.race(outage.waited);
        if (!outage.hasEnded) throw outage.cause;
      }
      try {
        return await call(this.link());
      } catch (error) {
        if (!hasCode(error, 'ERR_UNAVAILABLE')) throw error;
        this.#outage ??= this.#beginOutage(error);
      }
    }
  }

  #absence(): DatabaseError {
    const reason = this.#outage?.natsFault ?? 'one needs a majority of the NATS servers, and at first a storage node';
    const message =
      this.#peers.clients.size === 0
        ? 'no wal-replication instance is running'
        : `no wal-replication instance is active: ${reason}`;
    return new DatabaseError('ERR_UNAVAILABLE', message);
  }

  #beginOutage(cause: DatabaseError): Outage {
    let stopWaiting = (): void => {};
    const waited = new Promise<void>((resolve) => {
      stopWaiting = resolve;
    });
    const outage: Outage = { waited, cause, hasEnded: false };
    const stopTimer = this.#clock.after(OUTAGE_WAIT_MS, stopWaiting);
    void this.#search(outage).then((id) => {
      [this.#activeId, this.#outage, outage.hasEnded] = [id, undefined, true];
      stopTimer();
      stopWaiting();
    });
    void this.#diagnose(outage);
    return outage;
  }

  /** With no active instance, nobody else can say what is wrong with NATS. */
  async #diagnose(outage: Outage): Promise<void> {
    for (;;) {
      await sleep(this.#clock, NATS_CHECK_PERIOD_MS);
      if (outage.hasEnded) return;
      outage.natsFault = natsFault(await this.#nats.serverStatuses());
    }
  }

  /** All that claim to be active are asked at once, since one that is frozen goes on claiming so. */
  async #search(outage: Outage): Promise<string> {
    for (;;) {
      const claimants = this.#membership
        .members()
        .filter(({ service, state }) => service === 'wal-replication' && state === 'active');
      try {
        return await Promise.any(
          claimants.map(async ({ id }) => this.#probe((this.#peers.clients.get(id) as Peer).link()).then(() => id)),
        );
      } catch (error) {
        outage.cause = (error as AggregateError).errors[0] ?? this.#absence();
        await sleep(this.#clock, PROBE_PERIOD_MS);
      }
    }
  }
}
