/**
 * When its disk fills, a NATS server shuts JetStream down for good and stays alive. So it is restarted: without JetStream
 * while there is no room, which lets it carry heartbeats and tells the cluster the cause, and with it once there is.
 * `deploy/nats/run-server` does the same under Compose.
 */
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Host, MEBIBYTE } from '@syndrdb/runtime';

const ROOM_BYTES = 4 * MEBIBYTE;
const POLL_PERIOD_MS = 1000;
const STORE_FAILURE = /Critical write error|will be DISABLED/;

/** Only a write can tell, because of quotas and reserved blocks. One that must fail would take the room of others. */
function hasRoom(directory: string): boolean {
  const probe = join(directory, 'room');
  try {
    const { bfree, bsize } = statfsSync(directory);
    if (bfree * bsize < ROOM_BYTES) return false;
    try {
      writeFileSync(probe, Buffer.alloc(ROOM_BYTES));
    } finally {
      rmSync(probe, { force: true });
    }
    return true;
  } catch {
    return false;
  }
}

export class NatsDiskWatch {
  readonly #directory: string;
  readonly #host: Host;
  readonly #restart: () => void;
  #stopTimer?: () => void;

  constructor(directory: string, host: Host, restart: () => void) {
    this.#directory = directory;
    this.#host = host;
    this.#restart = restart;
  }

  /** Call it for each start of the server. */
  startFlags(): string[] {
    this.stop();
    if (hasRoom(this.#directory)) return [];
    this.#host.logger.error(
      { directory: this.#directory },
      'the disk of a NATS server is full: it runs without JetStream until there is room',
    );
    this.#awaitRoom();
    return ['--jetstream=false'];
  }

  noteLogLine(line: string): void {
    if (!STORE_FAILURE.test(line)) return;
    this.#host.logger.error({ directory: this.#directory, line }, 'a NATS server cannot write its files');
    this.#restart();
  }

  stop(): void {
    this.#stopTimer?.();
  }

  #awaitRoom(): void {
    this.#stopTimer = this.#host.clock.after(POLL_PERIOD_MS, () =>
      hasRoom(this.#directory) ? this.#restart() : this.#awaitRoom(),
    );
  }
}
