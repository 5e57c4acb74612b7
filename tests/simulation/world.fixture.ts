/**
 * Simulated time, and the processes that live in it. Only one event runs at a time, and all that it sets off in promises
 * ends before the next, so a seed decides everything.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Registry } from 'prom-client';
import { Dice } from '../support/dice.fixture.ts';

const START_MS = Date.parse('2030-01-01T00:00:00Z');

export class World {
  readonly dice: Dice;
  readonly faults: string[] = [];
  nowMs = 0;
  /** Changes with every event and its time, to show that two runs are the same. */
  trace = 0;
  /** Latest first, and of equal times the last added first. */
  readonly #events = [];

  constructor(seed: number) {
    this.dice = new Dice(seed);
  }

  /** Returns a function that cancels it. */
  after(delayMs: number, run: () => void) {
    const event = { atMs: this.nowMs + Math.max(0, delayMs), run };
    let [low, high] = [0, this.#events.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#events[middle].atMs > event.atMs) low = middle + 1;
      else high = middle;
    }
    this.#events.splice(low, 0, event);
    return () => {
      const at = this.#events.lastIndexOf(event);
      if (at >= 0) this.#events.splice(at, 1);
    };
  }

  sleep(delayMs: number) {
    return new Promise((resolve) => this.after(delayMs, resolve));
  }

  /** Runs events until `work` settles, or a process reports a fault. */
  async run(work: Promise<unknown>, limitMs: number) {
    let isSettled = false;
    const settled = work.finally(() => {
      isSettled = true;
    });
    settled.catch(() => undefined);
    for (await nextTurn(); !isSettled; await nextTurn()) {
      if (this.faults.length > 0) throw new Error('it was stopped at the first fault');
      const event = this.#events.pop();
      if (!event || event.atMs > limitMs) throw new Error(`it is stuck at ${Math.round(this.nowMs)} ms`);
      this.nowMs = event.atMs;
      this.trace = (Math.imul(this.trace, 31) + 1000 * event.atMs) | 0;
      event.run();
    }
    return settled;
  }
}

/** One life of a process. Nothing reaches it while it is paused, and nothing ever again once it has crashed. */
export class Process {
  readonly name: string;
  readonly host;
  readonly crashListeners = new Set<() => void>();
  isAlive = true;
  /** Until these times it is frozen, cut off from NATS, and cut off from the other processes. */
  pausedUntilMs = 0;
  withoutNatsUntilMs = 0;
  withoutPeersUntilMs = 0;
  readonly #world: World;
  #backlog = [];

  constructor(world: World, name: string) {
    const { dice } = world;
    const [offsetMs, rate] = [dice.below(4000) - 2000, 0.96 + dice.below(80) / 1000];
    const log = (level) => (details, message) => {
      if (level === 'error') world.faults.push(`${name} logged: ${message} ${details.err?.stack}`);
      if (process.env.SIMULATION_LOG)
        console.log(Math.round(world.nowMs), name, message ?? '', JSON.stringify(details));
    };
    const logger = { debug: () => undefined, info: log('info'), warn: log('warn'), error: log('error') };
    const clock = {
      nowMs: () => Math.floor(START_MS + offsetMs + world.nowMs),
      monotonicMs: () => world.nowMs * rate,
      after: (delayMs, callback) => this.after(delayMs / rate, callback),
      nextTurn: () => new Promise((resolve) => this.after(0, resolve)),
    };
    const fillRandom = (bytes) => bytes.set(bytes.map(() => dice.below(256)));
    this.name = name;
    this.#world = world;
    this.host = { clock, fillRandom, logger, audit: logger, metrics: new Registry() };
  }

  after(delayMs: number, callback: () => void) {
    let isWanted = true;
    const cancel = this.#world.after(delayMs, () => this.deliver(() => isWanted && callback()));
    return () => {
      isWanted = false;
      cancel();
    };
  }

  /** In the order of the calls. */
  deliver(callback: () => void) {
    if (!this.isAlive) return;
    if (this.#backlog.length === 0 && this.#world.nowMs >= this.pausedUntilMs) callback();
    else if (this.#backlog.push(callback) === 1) this.#wake();
  }

  crash() {
    this.isAlive = false;
    for (const listener of this.crashListeners) listener();
  }

  #wake() {
    this.#world.after(this.pausedUntilMs - this.#world.nowMs, () => {
      if (!this.isAlive) return;
      const callback = this.#world.nowMs >= this.pausedUntilMs ? this.#backlog.shift() : undefined;
      if (this.#backlog.length > 0) this.#wake();
      callback?.();
    });
  }
}
