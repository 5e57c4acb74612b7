/**
 * One client, from greeting to close. A single loop takes the commands that have arrived, has the planner run them and
 * writes the replies; it pulls the next reply part only while the client keeps up.
 */
import type { Socket } from 'node:net';
import {
  Cancellation,
  type Command,
  DatabaseError,
  type ErrorDetails,
  errorDetails,
  errorReply,
  type Frame,
  GREETING,
  loginReply,
} from '@syndrdb/protocol';
import { randomHex } from '@syndrdb/runtime';
import type { GatewayContext } from '../context.ts';
import { defaultLogin, readHandshake } from '../session/login.ts';
import { Session } from '../session/session.ts';
import { watchForDeparture } from './departure-watch.ts';
import { Input, isFarewell } from './input.ts';
import { Output } from './output.ts';
import { ReplyWriter } from './reply-writer.ts';

const SESSION_ID_BYTES = 16;
const SHUTTING_DOWN: ErrorDetails = { code: 'ERR_UNAVAILABLE', message: 'the server is shutting down' };

export class Connection {
  /** Resolves when the client's session is closed and its last reply is sent. */
  readonly finished: Promise<void>;
  readonly #socket: Socket;
  readonly #context: GatewayContext;
  readonly #input: Input;
  readonly #output: Output;
  #replies: ReplyWriter;
  #session?: Session;
  #running?: Cancellation;
  #wake?: () => void;
  #stopWatching?: () => void;
  #isStopping = false;

  constructor(socket: Socket, context: GatewayContext) {
    this.#socket = socket;
    this.#context = context;
    this.#input = new Input(socket, context, () => this.#noticeInput());
    this.#output = new Output(socket, context.host.clock);
    this.#replies = new ReplyWriter(this.#output, context.settings, {}, false);
    socket.on('close', () => {
      this.#input.stop();
      this.#running?.cancel(new DatabaseError('ERR_CANCELLED', 'the connection was closed'));
      this.#wake?.();
    });
    socket.write(GREETING);
    this.finished = this.#live();
  }

  /** Lets running commands finish, refuses those that wait, and closes. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#input.stop();
    this.#wake?.();
    await this.finished;
    if (!this.#socket.destroyed) await new Promise((resolve) => this.#socket.once('close', resolve));
  }

  /** Closes at once, which cancels what is running. */
  abort(): void {
    this.#socket.destroy();
  }

  async #live(): Promise<void> {
    try {
      await this.#serve();
    } catch (err) {
      this.#context.host.logger.error({ err }, 'connection failed');
      this.abort();
    }
    this.#input.stop();
    this.#stopWatching?.();
    await this.#session?.close();
    await this.#output.end();
  }

  async #serve(): Promise<void> {
    const input = this.#input;
    while (!this.#socket.destroyed) {
      const frame = input.peek();
      if (frame === undefined) {
        if (input.hasEnded) return;
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      } else if (!this.#session) {
        if (!(await this.#logIn(frame))) return;
        this.#output.flush();
      } else if (frame instanceof DatabaseError) {
        input.skip();
        await this.#refuse(1, frame);
      } else {
        const commands = input.takeBatch();
        if (commands.length === 0 && isFarewell(frame)) return;
        await this.#run(this.#session, commands);
        // A deep pipeline must not keep other clients waiting.
        if (input.peek()) await this.#context.host.clock.nextTurn();
      }
    }
  }

  #noticeInput(): void {
    this.#wake?.();
    this.#wake = undefined;
    const socket = this.#socket;
    const isDeaf = socket.readableEnded || socket.isPaused();
    if (isDeaf && !this.#stopWatching && socket.writable) {
      this.#stopWatching = watchForDeparture(socket, this.#context.host.clock, () => this.#replies.isPlain);
      socket.once('close', this.#stopWatching);
    }
  }

  /** Whether the connection goes on. */
  async #logIn(frame: Frame): Promise<boolean> {
    const { planner, settings, host } = this.#context;
    const id = randomHex(host, SESSION_ID_BYTES);
    const handshake = frame instanceof DatabaseError ? undefined : readHandshake(frame, id);
    const prefersNewline = this.#input.isLineMode || handshake?.endsInSemicolon === true;
    this.#replies = new ReplyWriter(this.#output, settings, handshake?.options ?? {}, prefersNewline);
    if (!handshake) {
      this.#session = new Session(planner, defaultLogin(id));
      return true;
    }

    this.#input.skip();
    const { login, nextCommand } = handshake;
    if (login instanceof DatabaseError) {
      this.#replies.writeHandshake(errorReply(login));
      return false;
    }
    this.#session = new Session(planner, login);
    this.#running = new Cancellation();
    try {
      await this.#session.open(this.#running);
    } catch (error) {
      this.#replies.writeHandshake(errorReply({ ...errorDetails(error), hint: undefined }));
      return false;
    }
    this.#replies.writeHandshake(loginReply(id));
    if (nextCommand && isFarewell(nextCommand)) return false;
    if (nextCommand) await this.#run(this.#session, [nextCommand]);
    return true;
  }

  async #run(session: Session, commands: readonly Command[]): Promise<void> {
    if (this.#isStopping) return this.#refuse(commands.length, SHUTTING_DOWN);
    const cancellation = new Cancellation();
    const output = this.#output;
    const replies = this.#replies;
    this.#running = cancellation;
    let answeredCount = 0;
    try {
      if (session.needsOpening) await session.open(cancellation);
      for await (const part of session.execute(commands, cancellation)) {
        if (this.#socket.destroyed) return;
        if (part.kind !== 'rows') {
          answeredCount++;
          if (part.changes) for (const change of part.changes) session.apply(change);
        }
        const compressing = replies.write(part);
        if (compressing) await compressing;
        // Cancelling reaches the whole batch, so a reply that is too large is cut short only when nothing follows it.
        if (replies.overflow && answeredCount === commands.length - 1) cancellation.cancel(replies.overflow);
        if (answeredCount === commands.length) output.flush();
        else output.flushWhenIdle();
        if (output.isCongested) await output.drained();
      }
      if (answeredCount < commands.length) throw new Error('the planner left a command unanswered');
    } catch (error) {
      const unanswered = commands.slice(answeredCount);
      await this.#refuse(
        unanswered.length,
        cancellation.reason ?? (await this.#explainFailure(session, unanswered, error)),
      );
    } finally {
      this.#running = undefined;
    }
  }

  /** A session that lost its planner is opened again by its next command. */
  async #explainFailure(session: Session, unanswered: readonly Command[], err: unknown): Promise<ErrorDetails> {
    if (!session.isOpen) return errorDetails(err);
    this.#context.host.logger.warn({ err }, 'a session lost its planner');
    this.#context.counts.lostSessions++;
    await session.close();
    return session.describeLoss(unanswered);
  }

  async #refuse(commandCount: number, error: ErrorDetails): Promise<void> {
    for (let count = 0; count < commandCount; count++)
      await this.#replies.write({ kind: 'error', error, elapsedMs: 0 });
    this.#output.flush();
    if (this.#output.isCongested) await this.#output.drained();
  }
}
