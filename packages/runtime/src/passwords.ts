/** Argon2id, on the thread pool. That pool also syncs the log, so a flood of logins may take only part of it. */
import { type Cancellation, DatabaseError } from '@syndrdb/protocol';

/** OWASP's first recommendation: 19 MiB, two passes. */
const COSTS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
const RUNNING_MAX = 2;
const WAITING_MAX = 1024;

let runningCount = 0;
const waiting: (() => void)[] = [];

async function inTurn<Result>(cancellation: Cancellation, work: () => Promise<Result>): Promise<Result> {
  if (waiting.length >= WAITING_MAX) throw new DatabaseError('ERR_UNAVAILABLE', 'too many logins are waiting');
  if (runningCount < RUNNING_MAX) runningCount++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    cancellation.throwIfCancelled();
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else runningCount--;
  }
}

export function hashPassword(password: string, cancellation: Cancellation): Promise<string> {
  return inTurn(cancellation, async () => (await import('@node-rs/argon2')).hash(password, COSTS));
}

/** With no hash it is false, after the same work, so that the time taken does not tell which users exist. */
export async function isRightPassword(
  password: string,
  hash: string | undefined,
  cancellation: Cancellation,
): Promise<boolean> {
  if (hash === undefined) return hashPassword(password, cancellation).then(() => false);
  return inTurn(cancellation, async () => (await import('@node-rs/argon2')).verify(hash, password));
}
