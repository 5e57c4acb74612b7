/** Query planners over the network: the server of one, and a client that spreads a gateway's sessions over all of them. */
import {
  type Cancellation,
  type Command,
  type Credentials,
  ENQ,
  type QueryPlanner,
  type ReplyPart,
  type SessionState,
} from '@syndrdb/protocol';
import * as wire from '@syndrdb/protocol/generated/query_planner';

import { errorOf, failureOf } from '../framing.ts';
import { type Link, NoAnswer } from '../link.ts';
import { AnyInstance, type Network } from '../peers.ts';
import { type Service, service } from '../rpc-server.ts';

const METHODS = wire.QueryPlannerDefinition.methods;

const SEPARATE_PARAMETERS_MAX = 65_535;
const Kind = wire.ReplyPart_Kind;
const WIRE_KINDS = {
  rows: Kind.ROWS,
  lastRows: Kind.LAST_ROWS,
  value: Kind.VALUE,
  error: Kind.ERROR,
  blank: Kind.BLANK,
  graphql: Kind.GRAPHQL,
} as const;

/** JSON text has no line breaks, so the rows can travel as one string. */
function partToWire(part: ReplyPart): wire.ReplyPart {
  const answer = part.kind === 'graphql' ? part : undefined;
  const failure = part.kind === 'error' ? part.error : answer?.failure;
  return {
    kind: WIRE_KINDS[part.kind],
    graphqlErrors: answer?.errors,
    json: 'rows' in part ? part.rows.join('\n') : part.kind === 'value' ? part.json : (answer?.data ?? ''),
    count: part.kind === 'value' ? part.count : 0,
    extraKeys: part.kind === 'value' ? part.extraKeys : undefined,
    failure: failure && failureOf(failure),
    elapsedMs: part.kind === 'rows' ? 0 : part.elapsedMs,
    changes: part.kind !== 'rows' && part.changes ? JSON.stringify(part.changes) : '',
  };
}

/** A long text goes ahead in pieces, each a part of rows with this count, so that neither end encodes it in one go. */
const PIECE_MARK = 1;
const PIECE_CHARACTERS = 2 ** 20;

function* inPieces(part: wire.ReplyPart): Iterable<wire.ReplyPart> {
  let { json } = part;
  while (json.length > PIECE_CHARACTERS) {
    const partsPair = (json.charCodeAt(PIECE_CHARACTERS) & 0xfc00) === 0xdc00;
    const end = partsPair ? PIECE_CHARACTERS - 1 : PIECE_CHARACTERS;
    yield {
      kind: Kind.ROWS,
      count: PIECE_MARK,
      json: json.slice(0, end),
      elapsedMs: 0,
      changes: '',
      failure: undefined,
    };
    json = json.slice(end);
  }
  yield { ...part, json };
}

function partFromWire({
  kind,
  json,
  count,
  extraKeys,
  failure,
  elapsedMs,
  changes: changesJson,
  graphqlErrors,
}: wire.ReplyPart): ReplyPart {
  const changes = changesJson === '' ? undefined : JSON.parse(changesJson);
  if (kind === Kind.GRAPHQL) {
    const answer = { data: json || undefined, errors: graphqlErrors, failure: failure && errorOf(failure) };
    return { kind: 'graphql', ...answer, elapsedMs, changes };
  }
  if (failure) return { kind: 'error', error: errorOf(failure), elapsedMs, changes };
  if (kind === Kind.VALUE) return { kind: 'value', json, count, extraKeys, elapsedMs, changes };
  if (kind === Kind.BLANK) return { kind: 'blank', elapsedMs, changes };
  const rows = json === '' ? [] : json.split('\n');
  return kind === Kind.ROWS ? { kind: 'rows', rows } : { kind: 'lastRows', rows, elapsedMs, changes };
}

/** Encoding a million strings one by one would hold up both ends, so very many travel as one. None holds an ENQ. */
function commandToWire(command: Command): Command {
  const { text, parameters } = command;
  return parameters.length > SEPARATE_PARAMETERS_MAX ? { text, parameters: [parameters.join(ENQ)] } : command;
}

function commandFromWire(command: Command): Command {
  const { text, parameters } = command;
  return parameters.length === 1 && parameters[0].includes(ENQ)
    ? { text, parameters: parameters[0].split(ENQ) }
    : command;
}

export function queryPlannerService(planner: QueryPlanner): Service {
  /** A session that its gateway has opened again, over a new link, is not to be closed with the old one. */
  const owners = new Map<string, Cancellation>();
  const close = async (id: string, link: Cancellation): Promise<void> => {
    if (owners.get(id) !== link) return;
    owners.delete(id);
    await planner.closeSession(id);
  };
  return service(wire.QueryPlannerDefinition, (link) => {
    link.onCancel(() => {
      for (const id of owners.keys()) void close(id, link);
    });
    return {
      findCredentials: async ({ name }, cancellation) =>
        (await planner.findCredentials(name, cancellation)) ?? { userId: '', passwordHash: '' },
      createRoot: ({ passwordHash }, cancellation) => planner.createRoot(passwordHash, cancellation).then(() => ({})),
      cancelStatement: ({ id }) => planner.cancelStatement(id).then(() => ({})),
      async openSession(state, cancellation) {
        const prepared = new Map(state.prepared.map(({ name, text }) => [name, text]));
        await planner.openSession({ ...state, prepared } as SessionState, cancellation);
        owners.set(state.id, link);
        return {};
      },
      async *execute({ sessionId, commands }, cancellation) {
        for await (const part of planner.execute(sessionId, commands.map(commandFromWire), cancellation)) {
          const whole = partToWire(part);
          if (whole.json.length > PIECE_CHARACTERS) yield* inPieces(whole);
          else yield whole;
        }
      },
      closeSession: ({ id }) => close(id, link).then(() => ({})),
    };
  });
}

export class RemotePlanner implements QueryPlanner {
  readonly #planners: AnyInstance;
  readonly #links = new Map<string, Link>();
  #openCount = 0;

  constructor(network: Network) {
    this.#planners = new AnyInstance(network, 'query-planner');
  }

  async findCredentials(name: string, cancellation: Cancellation): Promise<Credentials | undefined> {
    const found = await this.#planners.ask(cancellation, (link) =>
      link.call(METHODS.findCredentials, { name }, { cancellation }),
    );
    return found.userId === '' ? undefined : found;
  }

  async createRoot(passwordHash: string, cancellation: Cancellation): Promise<void> {
    await this.#planners.ask(cancellation, (link) => link.call(METHODS.createRoot, { passwordHash }, { cancellation }));
  }

  async openSession(state: SessionState, cancellation: Cancellation): Promise<void> {
    const message = {
      ...state,
      cursors: [...state.cursors],
      prepared: [...state.prepared].map(([name, text]) => ({ name, text })),
    };
    const open = async (link: Link): Promise<void> => {
      await link.call(METHODS.openSession, message, { cancellation });
      this.#links.set(state.id, link);
    };
    await this.#planners.ask(cancellation, open, this.#openCount++);
  }

  async cancelStatement(id: string): Promise<void> {
    await this.#links.get(id)?.call(METHODS.cancelStatement, { id });
  }

  isSessionLost(sessionId: string): boolean {
    return !this.#links.get(sessionId)?.isOpen;
  }

  async *execute(
    sessionId: string,
    commands: readonly Command[],
    cancellation: Cancellation,
  ): AsyncIterable<ReplyPart> {
    const link = this.#links.get(sessionId);
    if (!link) throw new NoAnswer('the session has no query planner');
    const request = { sessionId, commands: commands.map(commandToWire) as wire.ExecuteRequest_Command[] };
    let begun = '';
    for await (const part of link.stream(METHODS.execute, request, { cancellation })) {
      const isPiece = part.kind === Kind.ROWS && part.count === PIECE_MARK;
      if (!isPiece) yield partFromWire(begun === '' ? part : { ...part, json: begun + part.json });
      begun = isPiece ? begun + part.json : '';
    }
  }

  async closeSession(id: string): Promise<void> {
    const link = this.#links.get(id);
    this.#links.delete(id);
    await link?.call(METHODS.closeSession, { id });
  }
}
