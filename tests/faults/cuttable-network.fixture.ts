/**
 * Puts each process of a local cluster behind proxies on a loopback address of its own: one for each NATS server, and one
 * for the calls that it takes. A cut holds their bytes back without closing anything, as a real partition does.
 */
import { connect, createServer } from 'node:net';

export class CuttableNetwork {
  readonly #ports: number[];
  readonly #doors = new Map();

  /** `ports` are free, and at least as many as the processes. */
  constructor(ports: number[]) {
    this.#ports = ports;
  }

  /** For `LocalCluster`. */
  adjust = (name, settings) => {
    const position = [...new Set([...this.#doors.keys(), name])].indexOf(name);
    const [address, grpcPort] = [`127.0.0.${position + 2}`, this.#ports[position]];
    const natsPorts = settings.natsServers.split(',').map((url) => Number(new URL(url).port));
    for (const door of this.#doors.get(name) ?? []) door.close();
    this.#doors.set(name, [
      new Door('calls', address, grpcPort),
      ...natsPorts.map((port) => new Door('nats', address, port)),
    ]);
    return {
      ...settings,
      grpcPort,
      advertiseHost: address,
      natsServers: settings.natsServers.replaceAll('127.0.0.1', address),
    };
  };

  /** Returns the function that mends it. */
  cut(name, kinds) {
    const doors = this.#doors.get(name).filter(({ kind }) => kinds.includes(kind));
    for (const door of doors) door.shut(true);
    return () => doors.map((door) => door.shut(false));
  }

  close() {
    for (const door of [...this.#doors.values()].flat()) door.close();
  }
}

class Door {
  readonly kind: string;
  readonly #server;
  readonly #sockets = new Set();
  #isShut = false;

  constructor(kind, address, port) {
    this.kind = kind;
    this.#server = createServer({ noDelay: true }, (outer) => {
      const inner = connect({ port, host: '127.0.0.1', noDelay: true });
      this.#forward(outer, inner);
      this.#forward(inner, outer);
    }).listen(port, address);
  }

  shut(isShut) {
    this.#isShut = isShut;
    for (const socket of this.#sockets) socket[isShut ? 'pause' : 'resume']();
  }

  close() {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #forward(from, to) {
    this.#sockets.add(from);
    from.on('data', (bytes) => to.write(bytes));
    from.on('error', () => undefined);
    from.on('close', () => this.#sockets.delete(from) && to.destroySoon());
    if (this.#isShut) from.pause();
  }
}
