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
import type { StatementOf } from '@syndrdb/syndrql';
import { clientAddressOf } from '../client-address.ts';
import type { GatewayContext } from '../context.ts';
import { type Claim, DEFAULT_CLAIM, missingConnectionString, readHandshake } from '../session/login.ts';
import { Session } from '../session/session.ts';
import { watchForDeparture } from './departure-watch.ts';
import { Input, isFarewell } from './input.ts';
import { Monitor, monitorStatement } from './monitor.ts';
import { Output } from './output.ts';
import { ReplyWriter, terminatorFor } from './reply-writer.ts';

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
    this.#output = new Output(socket, context);
    this.#replies = new ReplyWriter(this.#output, context, {}, terminatorFor(context.settings, false));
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
    this.#input.release();
    this.#stopWatching?.();
    await this.#session?.end();
    await this.#output.end();
  }

  async #serve(): Promise<void> {
    const input = this.#input;
    while (!this.#socket.destroyed) {
      const frame = input.peek();
      if (frame === undefined) {
        if (input.hasEnded) return;
        await this.#nextInput();
      } else if (!this.#session) {
        if (!(await this.#logIn(frame))) return;
        this.#output.flush();
      } else if (frame instanceof DatabaseError) {
        input.skip();
        await this.#refuse(1, frame);
      } else {
        const commands = input.takeBatch();
        if (commands.length > 0) await this.#run(this.#session, commands);
        else if (isFarewell(frame)) return;
        else await this.#monitor(this.#session, monitorStatement(frame) as StatementOf<'monitor'>);
        // A deep pipeline must not keep other clients waiting.
        if (input.peek()) await this.#context.host.clock.nextTurn();
      }
    }
  }

  #nextInput(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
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
    const context = this.#context;
    const handshake = frame instanceof DatabaseError ? undefined : readHandshake(frame);
    const prefersNewline = this.#input.isLineMode || handshake?.endsInSemicolon === true;
    this.#replies = new ReplyWriter(
      this.#output,
      context,
      handshake?.options ?? {},
      terminatorFor(context.settings, prefersNewline),
    );
    if (!handshake && !context.settings.authEnabled) {
      this.#startSession(DEFAULT_CLAIM);
      return true;
    }

    this.#input.skip();
    const {
      claim = frame instanceof DatabaseError ? frame : missingConnectionString(),
      password = '',
      nextCommand,
    } = handshake ?? {};
    const cancellation = new Cancellation();
    let session: Session;
    this.#running = cancellation;
    try {
      if (claim instanceof DatabaseError) throw claim;
      const credentials = context.settings.authEnabled
        ? await context.authenticator.logIn(claim.user, password, clientAddressOf(this.#socket), cancellation)
        : undefined;
      session = this.#startSession(claim, credentials?.userId);
      await session.open(cancellation);
    } catch (error) {
      this.#replies.writeHandshake(errorReply(errorDetails(error)));
      return false;
    }
    this.#input.admit();
    this.#replies.writeHandshake(loginReply(session.id));
    if (nextCommand && isFarewell(nextCommand)) return false;
    if (nextCommand) await this.#run(session, [nextCommand]);
    return true;
  }

  #startSession(claim: Claim, userId?: string): Session {
    const login = { ...claim, userId, clientAddress: clientAddressOf(this.#socket) };
    this.#session = new Session(
      this.#context,
      login,
      (isOwedAnswer) => void (isOwedAnswer ? this.stop() : this.abort()),
    );
    return this.#session;
  }

  /** Any command ends it. Only STOP MONITOR is used up by that. */
  async #monitor(session: Session, statement: StatementOf<'monitor'>): Promise<void> {
    const [input, output, { clock }] = [this.#input, this.#output, this.#context.host];
    const monitor = new Monitor(statement, session, output, clock);
    input.skip();
    try {
      await monitor.start();
    } catch (error) {
      return this.#refuse(1, errorDetails(error));
    }
    try {
      do {
        if (monitor.msUntilDue <= 0) await monitor.writeSnapshot();
        output.flush();
        if (output.isCongested) await output.drained();
        if (input.peek() || input.hasEnded) break;
        const stopTimer = clock.after(monitor.msUntilDue, () => this.#wake?.());
        await this.#nextInput().finally(stopTimer);
      } while (!input.peek() && !input.hasEnded);
      monitor.writeEnd();
      const next = input.peek();
      if (next && !(next instanceof DatabaseError) && monitorStatement(next)?.kind === 'stopMonitor') input.skip();
    } catch (error) {
      monitor.writeFailure(error);
    }
    this.#replies.writeReady();
    output.flush();
  }

  async #run(session: Session, commands: readonly Command[]): Promise<void> {
    if (this.#isStopping) return this.#refuse(commands.length, SHUTTING_DOWN);
    const cancellation = new Cancellation();
    const output = this.#output;
    const replies = this.#replies;
    this.#running = cancellation;
    let answeredCount = 0;
    session.noteRunning(commands[0]);
    try {
      if (session.needsOpening) await session.open(cancellation);
      for await (const part of session.execute(commands, cancellation)) {
        if (this.#socket.destroyed) return;
        if (part.kind !== 'rows') {
          session.noteRunning(commands[++answeredCount]);
          if (part.changes) for (const change of part.changes) session.apply(change);
        }
        const compressing = replies.write(part);
        if (compressing) await compressing;
        // Cancelling reaches the whole batch, so a reply that is too large is cut short only when nothing follows it.
        if (replies.overflow && answeredCount === commands.length - 1) cancellation.cancel(replies.overflow);
        output.flushSoon(answeredCount === commands.length);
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
      if (answeredCount < commands.length) session.noteRunning(undefined);
      replies.noteSent();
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
