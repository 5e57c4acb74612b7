/** Calls of the HTTP API. Paths are relative, so the console also works under a proxy's prefix. */
import { parseJson } from './exact-json.ts';

export interface Place {
  readonly line: number;
  readonly column: number;
}

export interface Login {
  readonly user: string;
  readonly token: string;
}

export interface Reply<Result = unknown> {
  readonly Result: Result;
  readonly ExecutionTimeMS: number;
}

export interface GraphqlReply<Data = unknown> {
  readonly data?: Data | null;
  readonly errors?: readonly { message: string; locations?: readonly Place[]; extensions?: { code?: string } }[];
}

export class ApiError extends Error {
  readonly code?: string;
  readonly place?: Place;

  constructor(message: string, code?: string, place?: Place) {
    super(message);
    this.code = code;
    this.place = place;
  }
}

async function post(path: string, body: object, token?: string, signal?: AbortSignal): Promise<[number, unknown]> {
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { method: 'POST', headers, body: JSON.stringify(body), signal }).catch(() => {
    throw new ApiError('The server cannot be reached.');
  });
  if (!response.headers.get('content-type')?.includes('json'))
    throw new ApiError(`The server answered with status ${response.status}.`);
  return [response.status, parseJson(await response.text())];
}

function accepted<Body>([status, body]: [number, unknown]): Body {
  if (status === 200) return body as Body;
  const { message, code, line, column = 1 } = body as { message: string; code: string } & Partial<Place>;
  throw new ApiError(message, code, line ? { line, column } : undefined);
}

export async function logIn(user: string, password: string): Promise<Login> {
  return accepted(await post('login', { user, password }));
}

/** A server without authentication takes any token. A wrong one, unlike a wrong password, locks no one out. */
export async function needsLogin(signal: AbortSignal): Promise<boolean> {
  const answer = await post('query', { query: 'SELECT 1' }, 'none', signal);
  if (answer[0] === 401) return true;
  accepted(answer);
  return false;
}

export function graphqlErrorOf({ errors }: GraphqlReply): ApiError | undefined {
  if (!errors?.length) return undefined;
  const message = errors.map((error) => error.message).join('\n');
  return new ApiError(message, errors[0].extensions?.code, errors[0].locations?.[0]);
}

/** One user's way to one database. Aborting a call closes its connection, which cancels the statement. */
export class Api {
  readonly database: string;
  readonly #token?: string;
  readonly #onLoginEnded: () => void;

  constructor(database: string, token: string | undefined, onLoginEnded: () => void) {
    this.database = database;
    this.#token = token;
    this.#onLoginEnded = onLoginEnded;
  }

  async reply<Result>(query: string, signal?: AbortSignal, parameters?: unknown): Promise<Reply<Result>> {
    return accepted(await this.#post('query', { query, parameters }, signal));
  }

  async result<Result>(query: string, signal?: AbortSignal, parameters?: unknown): Promise<Result> {
    return (await this.reply<Result>(query, signal, parameters)).Result;
  }

  /** Errors stay in the reply, since there may be data beside them. */
  async graphql<Data>(query: string, signal: AbortSignal, variables?: unknown): Promise<GraphqlReply<Data>> {
    return (await this.#post('graphql', { query, variables }, signal))[1] as GraphqlReply<Data>;
  }

  async #post(path: string, body: object, signal?: AbortSignal): Promise<[number, unknown]> {
    const answer = await post(`${path}?database=${encodeURIComponent(this.database)}`, body, this.#token, signal);
    if (answer[0] === 401) this.#onLoginEnded();
    return answer;
  }
}
