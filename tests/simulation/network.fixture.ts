/** Connections between simulated processes. Like TCP, each keeps its order, and loses messages only by breaking. */
import { EventEmitter } from 'node:events';
import { Packet } from '@syndrdb/protocol/generated/link';
import { ServedLink } from '@syndrdb/runtime/rpc';

export class Network {
  /** Once in this many messages something goes wrong; never, if it is 0. */
  roughness = 0;
  readonly #world;
  readonly #listeners = new Map();

  constructor(world) {
    this.#world = world;
  }

  mishap(rarity = 1) {
    return this.roughness > 0 && this.#world.dice.oneIn(this.roughness * rarity);
  }

  /** Now and then longer than any timeout. */
  delayMs() {
    const { dice } = this.#world;
    return this.mishap() ? dice.below(dice.pick([50, 500, 4000])) : 1 + dice.below(400) / 100;
  }

  listen(address, owner, routes) {
    this.#listeners.set(address, { owner, routes });
  }

  dialFrom(caller) {
    return (address) => ({ open: () => this.#connect(caller, this.#listeners.get(address)), close: () => undefined });
  }

  #connect(caller, { owner, routes }) {
    const [near, far] = [new EventEmitter(), new EventEmitter()];
    const [toOwner, toCaller] = [this.#pipe(caller, owner), this.#pipe(owner, caller)];
    const sever = () => {
      if (!near.writable) return;
      [near.writable, far.writable] = [false, false];
      for (const end of [caller, owner]) end.crashListeners.delete(sever);
      toOwner(() => far.emit('cancelled'));
      toCaller(() => near.emit('status', { code: 14 }));
    };
    const writerTo = (end, pipe) => (packet, onWritten) => {
      const bytes = Buffer.from(Packet.encode(packet).finish());
      if (this.mishap(3)) sever();
      else pipe(() => end.emit('data', Packet.decode(bytes)));
      if (onWritten) queueMicrotask(onWritten);
    };
    Object.assign(near, { writable: true, write: writerTo(far, toOwner), cancel: sever });
    Object.assign(far, { writable: true, write: writerTo(near, toCaller), end: sever });
    for (const end of [caller, owner]) end.crashListeners.add(sever);
    if (owner.isAlive) new ServedLink(far, routes, owner.host);
    else sever();
    return near;
  }

  #pipe(from, to) {
    const world = this.#world;
    let lastMs = 0;
    return (arrive) => {
      const leavesMs = Math.max(world.nowMs, from.withoutPeersUntilMs, to.withoutPeersUntilMs);
      lastMs = Math.max(lastMs + 0.001, leavesMs + this.delayMs());
      to.after(lastMs - world.nowMs, arrive);
    };
  }
}
