/**
 * When its disk fills, a NATS server shuts JetStream down for good and stays alive. So it is restarted: without JetStream
 * while there is no room, which lets it carry heartbeats and tells the cluster the cause, and with it once there is.
 * `deploy/nats/run-server` does the same under Compose.
 */
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Host, isOutOfSpace, MEBIBYTE } from '@syndrdb/runtime';

/** JetStream starts with the first, and is stopped without the second. */
const ROOM_BYTES = 4 * MEBIBYTE;
const LAST_BYTES = 64 * 1024;
const AMPLE_BYTES = 256 * MEBIBYTE;
const POLL_PERIOD_MS = 1000;
const STORE_FAILURE = /Critical write error|will be DISABLED/;

/** Only a write can tell, because of quotas and reserved blocks. One that must fail would take the room of others. */
function hasRoom(directory: string, bytes: number): boolean {
  const probe = join(directory, 'room');
  try {
    const { bfree, bsize } = statfsSync(directory);
    if (bfree * bsize < bytes) return false;
    try {
      writeFileSync(probe, Buffer.alloc(bytes));
    } finally {
      rmSync(probe, { force: true });
    }
    return true;
  } catch (error) {
    // Any other fault is NATS's to report.
    return !isOutOfSpace(error);
  }
}

/** Old servers hang on a full disk, without a word in their log. */
function hasFilled(directory: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(directory);
    return bavail * bsize < AMPLE_BYTES && !hasRoom(directory, LAST_BYTES);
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
    if (hasRoom(this.#directory, ROOM_BYTES)) {
      this.#restartWhen(() => hasFilled(this.#directory));
      return [];
    }
    this.#host.logger.error(
      { directory: this.#directory },
      'the disk of a NATS server is full: it runs without JetStream until there is room',
    );
    this.#restartWhen(() => hasRoom(this.#directory, ROOM_BYTES));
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

  #restartWhen(isDue: () => boolean): void {
    this.#stopTimer = this.#host.clock.after(POLL_PERIOD_MS, () =>
      isDue() ? this.#restart() : this.#restartWhen(isDue),
    );
  }
}
