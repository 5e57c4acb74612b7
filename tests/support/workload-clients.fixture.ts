import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@syndrdb/client';

export const queryOn = (db) => async (text) => (await db.query(text)).rows;

/**
 * Clients that call `step` with a connection and their number again and again, and connect anew when theirs is lost or closed. Returns the
 * function that stops them. The pause between steps sets the load.
 */
export function runClients(count, pauseMs, currentUrl, step) {
  let isRunning = true;
  const clients = Array.from({ length: count }, async (_, number) => {
    let db = null;
    for (; isRunning; await sleep(pauseMs)) {
      const url = currentUrl(number);
      if (url && !db?.isOpen) db = await connect({ url, connectTimeoutMs: 3000 }).catch(() => null);
      if (db?.isOpen) await step(db, number);
    }
    await db?.close();
  });
  return () => {
    isRunning = false;
    return Promise.all(clients);
  };
}
