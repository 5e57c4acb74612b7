/** migration-backup over the network: its server, and its client. */
import type { Caller, Cancellation, MigrationBackup, Order } from '@syndrdb/protocol';
import { MigrationBackupDefinition } from '@syndrdb/protocol/generated/migration_backup';
import { AnyInstance, type Network } from '../peers.ts';
import { type Service, service } from '../rpc-server.ts';

const METHODS = MigrationBackupDefinition.methods;

export function migrationBackupService(served: MigrationBackup): Service {
  return service(MigrationBackupDefinition, () => ({
    ping: async () => ({}),
    async perform({ text }, cancellation) {
      const { order, caller } = JSON.parse(text);
      return { text: JSON.stringify(await served.perform(order, caller, cancellation)) };
    },
  }));
}

export class RemoteMigrationBackup implements MigrationBackup {
  readonly #instances: AnyInstance;

  constructor(network: Network) {
    this.#instances = new AnyInstance(network, 'migration-backup');
  }

  async perform(order: Order, caller: Caller, cancellation: Cancellation): Promise<object> {
    const { text } = await this.#instances.askOnce(
      cancellation,
      (link) => link.call(METHODS.ping, {}, { cancellation }),
      (link) => link.call(METHODS.perform, { text: JSON.stringify({ order, caller }) }, { cancellation }),
    );
    return JSON.parse(text);
  }
}
