/** A client that does nothing for the test: it sends the bytes it is given and hands back the bytes it gets. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';

/** Connects and takes the greeting. The socket is closed when the test ends. */
export async function openWire(port: number, host = '127.0.0.1') {
  const socket = connect({ port, host, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  // One character for each byte, so that lengths in headers can be followed.
  let unread = '';
  let wake = () => {};
  socket.on('error', () => {});
  socket.on('data', (bytes) => {
    unread += bytes.toString('latin1');
    wake();
  });
  const closed = new Promise((resolve) => socket.on('close', () => resolve(wake())));

  async function takeWhen(lengthOf: () => number) {
    while (lengthOf() <= 0) {
      if (socket.closed) throw new Error(`closed after ${JSON.stringify(unread.slice(0, 200))}`);
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    const taken = unread.slice(0, lengthOf());
    unread = unread.slice(taken.length);
    return Buffer.from(taken, 'latin1');
  }

  const wire = {
    socket,
    greeting: '',
    take: (count: number) => takeWhen(() => (unread.length >= count ? count : 0)),
    /** Up to and including one character. */
    through: async (marker: string) => (await takeWhen(() => unread.indexOf(marker) + 1)).toString(),
    reply: async () => JSON.parse((await wire.through('\x04')).slice(0, -1)),
    ask(command: string) {
      socket.write(`${command}\x04`);
      return wire.reply();
    },
    /** Whatever was unread when the server closed. */
    rest: () => closed.then(() => unread),
  };
  wire.greeting = await wire.through('\n');
  return wire;
}
