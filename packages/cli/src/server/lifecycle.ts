/** Starting and stopping the parts of a process. They stop in the reverse of the order they start in. */
import { Cancellation, DatabaseError } from '@syndrdb/protocol';
import type { Host, Settings } from '@syndrdb/runtime';

export interface Listening {
  readonly port: number;
  readonly httpPort: number;
  /** Its id in a cluster. */
  readonly node?: string;
  /** Reads again the files that may be renewed while it runs. */
  readonly reload?: () => void;
}

export interface Running extends Listening {
  /** Lets running statements and commits finish, checkpoints, and releases the data directory. */
  stop(): Promise<void>;
}

export interface Shared {
  readonly settings: Settings;
  readonly host: Host;
  readonly onFatal: (error: Error) => void;
  /** Shows the operator the password that was made up for `root`. */
  readonly onRootPassword?: (password: string) => void;
}

export type Closer = () => void | Promise<void>;

/** Adds a closer for each part as it starts. */
export type Starter = (shared: Shared, closers: Closer[], starting: Cancellation) => Promise<Listening>;

/** A failure that the process cannot survive rejects the start, or later goes to `onFatal`. */
export async function start(starter: Starter, shared: Shared): Promise<Running> {
  const { host, onFatal } = shared;
  const closers: Closer[] = [];
  const starting = new Cancellation();
  let reportFatal = (error: Error): void => starting.cancel(new DatabaseError('ERR_INTERNAL', error.message));
  try {
    const listening = await starter({ ...shared, onFatal: (error) => reportFatal(error) }, closers, starting);
    starting.throwIfCancelled();
    reportFatal = onFatal;
    let stopped: Promise<void> | undefined;
    return { ...listening, stop: () => (stopped ??= closeAll(closers)) };
  } catch (error) {
    const cause = starting.reason ?? error;
    await closeAll(closers).catch((err) => host.logger.debug({ err }, 'closing after a failed start failed'));
    throw cause;
  }
}

/** Runs them all, last first, even if one fails. */
async function closeAll(closers: Closer[]): Promise<void> {
  try {
    await closers.pop()?.();
  } finally {
    if (closers.length > 0) await closeAll(closers);
  }
}
