/** A logged-in socket. Commands are sent without waiting, and replies come back in the same order. */
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { EOT, formatConnectionString, GREETING_CODE, type WireOptions } from '@syndrdb/protocol';
import type { WireCommand } from '../command.ts';
import { SyndrError } from '../error.ts';
import type { ResolvedOptions } from '../options.ts';
import { ReplyDecoder } from './reply-decoder.ts';
import { type QueryResult, type Request, WholeRequest } from './request.ts';
import { StreamRequest } from './stream-request.ts';

const PENDING_COMMANDS_MAX = 1_000_000;
const GATHERED_CHARACTERS_MAX = 64 * 1024;
const KEEP_ALIVE_DELAY_MS = 30_000;
/** How long the server has to confirm that it has closed the session. */
const FAREWELL_TIMEOUT_MS = 1000;

function openSocket({ host, port, tls }: ResolvedOptions): Socket {
  const { ca, servername = isIP(host) ? undefined : host, rejectUnauthorized } = typeof tls === 'object' ? tls : {};
  const socket = tls
    ? connectSecurely({ host, port, ca, servername, rejectUnauthorized: rejectUnauthorized !== false })
    : connect({ host, port });
  return socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_DELAY_MS);
}

export class Channel {
  /** Known once it is logged in. */
  sessionId = '';
  readonly #options: ResolvedOptions;
  readonly #socket: Socket;
  readonly #decoder = new ReplyDecoder({ oldest: () => this.#oldest(), takeOldest: () => this.#takeOldest() });
  readonly #socketClosed: Promise<void>;
  #first?: Request;
  #last?: Request;
  #pendingCount = 0;
  #pendingStreamCount = 0;
  #gathered = '';
  #isDecompressing = false;
  #isPaused = false;
  #isClosing = false;
  #awaitsGreeting = false;
  #isSessionAltered = false;
  /** Why it can no longer be used. */
  #failure?: SyndrError;
  #socketError?: NodeJS.ErrnoException;

  private constructor(options: ResolvedOptions) {
    const socket = openSocket(options);
    this.#options = options;
    this.#socket = socket;
    this.#socketClosed = new Promise((resolve) => socket.once('close', () => resolve()));
    socket.once('connect', () => {
      this.#awaitsGreeting = true;
    });
    socket.on('data', (read: Buffer) => {
      this.#awaitsGreeting &&= read[0] !== GREETING_CODE.charCodeAt(0);
      if (this.#failure) return;
      this.#decoder.push(read);
      this.#decode();
    });
    socket.on('error', (error) => {
      this.#socketError = error;
    });
    socket.on('close', () => this.#decode());
  }

  static async open(options: ResolvedOptions): Promise<Channel> {
    const { host, port, connectTimeoutMs } = options;
    const wireOptions: WireOptions = {
      params: 'json',
      streaming: 'chunked',
      compress: options.compress ? 'zstd' : 'none',
    };
    const login = formatConnectionString({ ...options, port: String(port), options: wireOptions });
    const channel = new Channel(options);
    const giveUp = (): void => channel.#break(new Error(`no answer within connectTimeoutMs = ${connectTimeoutMs}`));
    const timer = setTimeout(giveUp, connectTimeoutMs);
    try {
      const { result } = await channel.query({ bytes: login + EOT, altersSession: false });
      channel.sessionId = /\w*$/.exec((result as { message: string }).message)?.[0] ?? '';
      return channel;
    } catch (error) {
      channel.#socket.destroy();
      if (!(error instanceof SyndrError && error.code === 'ERR_CONNECTION')) throw error;
      const wasDropped = !options.tls && channel.#awaitsGreeting;
      const advice = wasDropped ? '; if it uses TLS, connect with syndrdbs://' : '';
      const message = `cannot connect to ${host} on port ${port}: ${describe(error.cause)}${advice}`;
      throw new SyndrError('ERR_CONNECTION', message, { retryable: true, cause: error.cause });
    } finally {
      clearTimeout(timer);
    }
  }

  get isOpen(): boolean {
    return !this.#failure && !this.#isClosing && this.#socket.writable;
  }

  /** Whether it is open and idle, with nothing left behind in its session. */
  get isAsNew(): boolean {
    return this.isOpen && !this.#first && !this.#isSessionAltered;
  }

  query(command: WireCommand): Promise<QueryResult<unknown>> {
    return new Promise((resolve, reject) => this.#send(command, new WholeRequest(resolve, reject)));
  }

  /** Sends the command at once. */
  stream(command: WireCommand): AsyncIterable<string> {
    const request = new StreamRequest(() => this.#regulate());
    this.#send(command, request);
    return request.chunks();
  }

  /** The request goes by a connection of its own, since this one is answering in order. */
  async cancel(): Promise<void> {
    const messenger = await Channel.open({ ...this.#options, database: 'primary' });
    const command = { bytes: `CANCEL SESSION "${this.sessionId}"${EOT}`, altersSession: false };
    await messenger.query(command).finally(() => messenger.close());
  }

  /** Waits for the replies to queries, but not for streams. */
  close(): Promise<void> {
    this.#isClosing = true;
    this.#closeIfDone();
    return this.#socketClosed;
  }

  #send(command: WireCommand, request: Request): void {
    if (this.#failure || this.#isClosing)
      throw new SyndrError('ERR_CONNECTION', 'the connection is closed', { cause: this.#failure });
    if (this.#pendingCount >= PENDING_COMMANDS_MAX) {
      throw new SyndrError('ERR_LIMIT_EXCEEDED', `${PENDING_COMMANDS_MAX} commands already await their replies`);
    }
    if (this.#last) this.#last.next = request;
    else this.#first = request;
    this.#last = request;
    this.#pendingCount++;
    if (request.isStream) this.#pendingStreamCount++;
    this.#isSessionAltered ||= command.altersSession;
    this.#write(command.bytes);
    if (this.#isPaused) this.#regulate();
  }

  /** A lone command leaves at once. Those that follow it in the same turn share a write. */
  #write(bytes: string): void {
    const isAlone = this.#pendingCount === 1;
    if (this.#gathered === '' && !isAlone) process.nextTick(() => this.#flush());
    this.#gathered += bytes;
    if (isAlone || this.#gathered.length >= GATHERED_CHARACTERS_MAX) this.#flush();
  }

  #flush(): void {
    if (this.#gathered !== '' && this.#socket.writable) this.#socket.write(this.#gathered);
    this.#gathered = '';
  }

  #oldest(): Request {
    if (!this.#first) throw new Error('it answered a command that was not sent');
    return this.#first;
  }

  #takeOldest(): Request {
    const request = this.#oldest();
    this.#first = request.next;
    request.next = undefined;
    if (!this.#first) this.#last = undefined;
    this.#pendingCount--;
    if (request.isStream) this.#pendingStreamCount--;
    return request;
  }

  /** Replies that arrived before the socket closed are still delivered. */
  #decode(): void {
    if (this.#isDecompressing || this.#failure) return;
    try {
      const decompressing = this.#decoder.decode();
      if (decompressing) void this.#decodeAfter(decompressing);
      else if (this.#socket.destroyed) this.#break(this.#socketError ?? new Error('the server closed it'));
      else if (this.#isClosing) this.#closeIfDone();
    } catch (error) {
      this.#breakOnNonsense(error);
    }
    this.#regulate();
  }

  async #decodeAfter(decompressing: Promise<void>): Promise<void> {
    this.#isDecompressing = true;
    await decompressing.catch((error) => this.#breakOnNonsense(error));
    this.#isDecompressing = false;
    this.#decode();
  }

  /** Reads the socket only while there is somewhere for its bytes to go. */
  #regulate(): void {
    const shouldPause = this.#isDecompressing || (this.#first instanceof StreamRequest && this.#first.isFull);
    if (shouldPause === this.#isPaused) return;
    this.#isPaused = shouldPause;
    if (shouldPause) this.#socket.pause();
    else this.#socket.resume();
  }

  #closeIfDone(): void {
    if (this.#failure || this.#pendingCount > this.#pendingStreamCount) return;
    const socket = this.#socket;
    const hasStreams = this.#pendingStreamCount > 0;
    this.#failAll(new SyndrError('ERR_CONNECTION', 'the connection was closed'));
    // Only an abrupt close stops the server from sending the rest of a stream.
    if (hasStreams) socket.destroy();
    else
      socket
        .setTimeout(FAREWELL_TIMEOUT_MS, () => socket.destroy())
        .resume()
        .end();
  }

  #breakOnNonsense(error: unknown): void {
    this.#break(new Error(`the server does not speak this protocol: ${describe(error)}`));
  }

  #break(cause: Error): void {
    const message = `the connection was lost, and a command in flight may or may not have run: ${describe(cause)}`;
    this.#failAll(new SyndrError('ERR_CONNECTION', message, { cause }));
    this.#socket.destroy();
  }

  #failAll(failure: SyndrError): void {
    this.#failure ??= failure;
    while (this.#first) this.#takeOldest().fail(this.#failure);
  }
}

/** A failure to reach any of a name's addresses has a code and no message. */
function describe(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  // The code depends on whether a read or a write met the fault.
  if (/wrong version number/.test(message)) return 'the server does not use TLS; connect with syndrdb://';
  if (/SELF_SIGNED_CERT|UNABLE_TO_(?:VERIFY_LEAF|GET_ISSUER)/.test(String(code)))
    return `${message}; to trust its authority, give the shell --tls-ca FILE or the driver tls: { ca }`;
  return code === 'ECONNREFUSED' ? 'connection refused; is the server running?' : message || String(code);
}
