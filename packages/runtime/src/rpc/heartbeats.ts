/**
 * Discovery. Every process publishes who it is twice a second. Time without a heartbeat counts against a member only while
 * this process hears its own, so neither an outage of NATS nor a stall here makes everyone else seem dead.
 */
import type { Member, Membership } from '@syndrdb/protocol';
import type { Host } from '../host.ts';
import type { Nats } from '../nats/connection.ts';
import { every } from '../timing.ts';

const SUBJECT = 'syndrdb.members';
const PERIOD_MS = 500;
/** Long enough for a member to notice that its NATS server has frozen, and move to another. */
const MISSED_BEATS_MAX = 10;

interface Heartbeat {
  readonly member: Member;
  readonly isLeaving: boolean;
}

export class Heartbeats implements Membership {
  readonly #nats: Nats;
  readonly #host: Host;
  readonly #known = new Map<string, { readonly member: Member; missedCount: number }>();
  readonly #listeners = new Set<() => void>();
  #self?: { readonly id: string; readonly describe: () => Member };
  #hasHeardSelf = false;
  #stopTimer?: () => void;

  constructor(nats: Nats, host: Host) {
    this.#nats = nats;
    this.#host = host;
    nats.subscribe(SUBJECT, (text) => this.#hear(JSON.parse(text)));
  }

  /** Call it once this process is ready to be called. */
  announce(describe: () => Member): void {
    this.#self = { id: describe().id, describe };
    this.#stopTimer = every(this.#host.clock, PERIOD_MS, () => this.#tick());
    this.beat();
  }

  /** Also for news that should not wait. */
  beat(isLeaving = false): void {
    if (this.#self)
      this.#nats.publish(SUBJECT, JSON.stringify({ member: this.#self.describe(), isLeaving } satisfies Heartbeat));
  }

  leave(): void {
    this.#stopTimer?.();
    this.beat(true);
    this.#self = undefined;
  }

  members(): readonly Member[] {
    return [...this.#known.values()].map(({ member }) => member);
  }

  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  #hear({ member, isLeaving }: Heartbeat): void {
    const before = this.#known.get(member.id)?.member;
    if (isLeaving) this.#known.delete(member.id);
    else this.#known.set(member.id, { member, missedCount: 0 });
    if (member.id === this.#self?.id) this.#hasHeardSelf = true;
    // A newcomer need not wait for the next round to learn of this process.
    else if (!isLeaving && (!before || before.address !== member.address)) this.beat();
    this.#notify();
  }

  #tick(): void {
    for (const [id, known] of this.#hasHeardSelf ? this.#known : []) {
      if (++known.missedCount <= MISSED_BEATS_MAX) continue;
      this.#host.logger.warn({ member: id }, 'a member has stopped sending heartbeats');
      this.#known.delete(id);
      this.#notify();
    }
    this.#hasHeardSelf = false;
    this.beat();
  }

  #notify(): void {
    for (const listener of this.#listeners) listener();
  }
}
