import type { Input } from './input.ts';

const BAR_WIDTH = 30;
const REDRAW_MS = 100;

/** Drawn only on a terminal. */
export class ProgressBar {
  readonly #input: Input;
  #drawnAtMs = performance.now();
  #isShown = false;

  constructor(input: Input) {
    this.#input = input;
  }

  show(label: string): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAtMs < REDRAW_MS) return;
    const { progress } = this.#input;
    const bar = '#'.repeat(Math.floor(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    process.stderr.write(`\r[${bar}] ${Math.floor(progress * 100)}% ${label}\x1b[K`);
    [this.#drawnAtMs, this.#isShown] = [performance.now(), true];
  }

  clear(): void {
    if (this.#isShown) process.stderr.write('\r\x1b[K');
    this.#isShown = false;
  }
}
