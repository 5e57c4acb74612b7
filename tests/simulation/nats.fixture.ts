/**
 * NATS as its adapter presents it. Heartbeats may be lost, repeated or late. A request to the stream may be lost, may lose
 * its answer, or may take effect long after it has timed out. What the stream has stored, it keeps,
 * unless a test plants a fault.
 */
const REQUEST_TIMEOUT_MS = 1500;

export class NatsCluster {
  /** It has no leader until then. */
  electingUntilMs = 0;
  /** For planting a fault. */
  isFenced = true;
  readonly messages: Buffer[] = [];
  firstSequence = 1;
  readonly #world;
  readonly #network;
  readonly #subscribers = new Map();
  readonly #readers = new Set<() => void>();

  constructor(world, network) {
    this.#world = world;
    this.#network = network;
  }

  connectionOf(owner) {
    owner.crashListeners.add(() => this.#subscribers.delete(owner));
    return {
      serverStatuses: async () => [],
      subscribe: (_subject, onText) => this.#subscribers.set(owner, onText),
      publish: (_subject, text) => this.#publish(owner, text),
      stream: () => this.#streamOf(owner),
    };
  }

  /** For planting a fault. */
  loseLast(count) {
    this.messages.splice(-count);
    for (const wake of this.#readers) wake();
  }

  #reaches(owner) {
    return this.#world.nowMs >= owner.withoutNatsUntilMs;
  }

  #publish(sender, text) {
    const network = this.#network;
    for (let copies = network.mishap() ? 2 : 1; copies > 0 && this.#reaches(sender); copies--) {
      this.#world.after(network.delayMs(), () => {
        for (const [owner, onText] of this.#subscribers)
          if (this.#reaches(owner) && !network.mishap()) owner.deliver(() => onText(text));
      });
    }
  }

  #request(owner, act) {
    const [world, network] = [this.#world, this.#network];
    return new Promise((resolve, reject) => {
      const stopTimer = owner.after(REQUEST_TIMEOUT_MS, () => reject(new Error('TIMEOUT')));
      if (!this.#reaches(owner) || network.mishap(2)) return;
      world.after(network.delayMs(), () => {
        if (world.nowMs < this.electingUntilMs) return;
        const answer = act();
        if (!this.#reaches(owner) || network.mishap(2)) return;
        owner.after(network.delayMs(), () => {
          stopTimer();
          resolve(answer);
        });
      });
    });
  }

  #append(data, sequence) {
    if (sequence !== this.messages.length + 1 && this.isFenced) return false;
    this.messages.push(data);
    for (const wake of this.#readers) wake();
    return true;
  }

  #streamOf(owner) {
    const request = (act) => this.#request(owner, act);
    return {
      create: () => request(() => undefined),
      state: () =>
        request(() => ({
          firstSequence: this.firstSequence,
          lastSequence: this.messages.length,
          sizeBytes: 0,
          missingReplicas: 0,
        })),
      append: (data, sequence) => request(() => this.#append(data, sequence)),
      get: (sequence) => request(() => (sequence >= this.firstSequence ? this.messages[sequence - 1] : undefined)),
      deleteBefore: (end) =>
        request(() => {
          this.firstSequence = Math.max(this.firstSequence, end);
        }),
      read: (first, cancellation) => this.#read(owner, first, cancellation),
    };
  }

  async *#read(owner, first, cancellation) {
    const world = this.#world;
    for (let next = first; !cancellation.reason; ) {
      let wake = () => undefined;
      const woken = new Promise((resolve) => {
        wake = () => {
          this.#readers.delete(wake);
          const outageMs = Math.max(0, this.electingUntilMs - world.nowMs, owner.withoutNatsUntilMs - world.nowMs);
          owner.after(cancellation.reason ? 0 : outageMs + this.#network.delayMs(), resolve);
        };
      });
      const stopListening = cancellation.onCancel(wake);
      if (next !== this.messages.length + 1) wake();
      else this.#readers.add(wake);
      await woken;
      stopListening();
      if (this.#network.mishap() || next > this.messages.length + 1) yield undefined;
      next = Math.max(next, this.firstSequence);
      for (const data of this.#reaches(owner) ? this.messages.slice(next - 1) : []) {
        if (cancellation.reason) return;
        yield { sequence: next++, data };
      }
    }
  }
}
