/** A gateway over the network: its server, and its client. */
import type { GatewayControl, GatewayOrder, GatewayReport, RateRefusal, TokenRequest } from '@syndrdb/protocol';
import { GatewayDefinition } from '@syndrdb/protocol/generated/gateway';
import type { Peer } from '../link.ts';
import { type Service, service } from '../rpc-server.ts';

const METHODS = GatewayDefinition.methods;
const OPTIONS = { deadlineMs: 5000 };

export function gatewayService(gateway: GatewayControl): Service {
  return service(GatewayDefinition, () => ({
    report: async () => ({ text: JSON.stringify(await gateway.report()) }),
    spendTokens: async ({ text }) => ({ text: JSON.stringify(await gateway.spendTokens(JSON.parse(text))) }),
    obey: ({ text }) => gateway.obey(JSON.parse(text)).then(() => ({})),
  }));
}

export class RemoteGateway implements GatewayControl {
  readonly #peer: Peer;

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  async report(): Promise<GatewayReport> {
    return JSON.parse((await this.#peer.link().call(METHODS.report, {}, OPTIONS)).text);
  }

  async spendTokens(request: TokenRequest): Promise<RateRefusal | null> {
    const { text } = await this.#peer.link().call(METHODS.spendTokens, { text: JSON.stringify(request) }, OPTIONS);
    return JSON.parse(text);
  }

  async obey(order: GatewayOrder): Promise<void> {
    await this.#peer.link().call(METHODS.obey, { text: JSON.stringify(order) }, OPTIONS);
  }
}
