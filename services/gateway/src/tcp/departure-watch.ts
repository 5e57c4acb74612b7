/**
 * Finds out whether a client is still there when reading cannot tell. One that closed its socket and one that only
 * finished sending (`printf … | nc`) look the same until something is written: then the first answers with a reset. A
 * space before a JSON reply harms nobody, so that is the probe. An empty write sends nothing, but reports a reset.
 */
import type { Socket } from 'node:net';
import { type Clock, every } from '@syndrdb/runtime';

const CHECK_PERIOD_MS = 200;
const CHECKS_PER_SPACE = 5;

/**
 * Destroys the socket once its client is gone, until the returned function is called. Where replies have headers no
 * space is allowed, and a client that has finished sending counts as gone unless a reply is on its way to it.
 */
export function watchForDeparture(socket: Socket, clock: Clock, allowsSpace: () => boolean): () => void {
  let quietChecks = 0;
  let bytesWritten = socket.bytesWritten;
  return every(clock, CHECK_PERIOD_MS, () => {
    if (socket.writable && socket.writableLength === 0 && socket.bytesWritten === bytesWritten) {
      if (!socket.readableEnded) socket.write('');
      else if (allowsSpace()) socket.write(quietChecks++ % CHECKS_PER_SPACE === 0 ? ' ' : '');
      else socket.destroy();
    }
    bytesWritten = socket.bytesWritten;
  });
}
