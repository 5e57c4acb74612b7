/** What pgbench is to PostgreSQL: clients that speak the wire protocol and do nothing else, since they share the server's cores. */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { type LoadResult, loadResult, type Script } from './contender.ts';

const EOT = 0x04;
const SUCCESS = Buffer.from('{"ResultCount"');

/** The command for each statement, given the values drawn. */
function commandsOf({ variables, statements }: Script): ((values: readonly number[]) => string)[] {
  const names = Object.keys(variables);
  return statements.map((statement) => {
    const used: number[] = [];
    const text = statement.replace(/(?<![:\d]):([a-z]\w*)/g, (_, name: string) => `$${used.push(names.indexOf(name))}`);
    return (values) => `${used.reduce((command, position) => `${command}\x05${values[position]}`, text)}\x04`;
  });
}

async function openSocket(port: number, onBytes: (bytes: Buffer, count: number) => void): Promise<Socket> {
  const buffer = Buffer.alloc(256 * 1024);
  const callback = (count: number): boolean => {
    onBytes(buffer, count);
    return true;
  };
  const socket = connect({ host: '127.0.0.1', port, noDelay: true, onread: { buffer, callback } });
  await once(socket, 'connect');
  return socket;
}

/** Any error but a conflict fails the benchmark. After a conflict the script runs again with the same values. Returns how often. */
async function runClient(port: number, script: Script, endMs: number, latenciesMs: number[]): Promise<number> {
  let retryCount = 0;
  const commands = commandsOf(script);
  const ranges = Object.values(script.variables);
  let onReply = (_failure?: string): void => {};
  let failure: string | undefined;
  let isReplyStart = true;
  const socket = await openSocket(port, (bytes, count) => {
    if (isReplyStart)
      failure = SUCCESS.compare(bytes, 0, SUCCESS.length) === 0 ? undefined : bytes.toString('utf8', 0, count);
    isReplyStart = bytes[count - 1] === EOT;
    if (isReplyStart) onReply(failure);
  });
  await new Promise<void>((resolve, reject) => {
    let [values, step, startMs]: [number[], number, number] = [[], 0, 0];
    const begin = (): void => {
      startMs = performance.now();
      if (startMs >= endMs) return void resolve();
      [values, step] = [ranges.map(([min, max]) => min + Math.floor(Math.random() * (max - min + 1))), 0];
      socket.write(commands[0](values));
    };
    const proceed = (error?: string): void => {
      if (error && !error.includes('ERR_TRANSACTION_CONFLICT')) return void reject(new Error(error));
      if (error) retryCount++;
      step = error ? 0 : step + 1;
      if (step < commands.length) return void socket.write(commands[step](values));
      latenciesMs.push(performance.now() - startMs);
      begin();
    };
    // The first reply is the greeting with the answer to PING.
    onReply = () => {
      onReply = proceed;
      begin();
    };
    socket.on('error', reject).on('end', () => reject(new Error('the server closed a connection')));
    socket.write('PING\x04');
  }).finally(() => socket.destroy());
  return retryCount;
}

export async function generateLoad(
  port: number,
  script: Script,
  clientCount: number,
  seconds: number,
): Promise<LoadResult> {
  const latenciesMs: number[] = [];
  const startMs = performance.now();
  const retryCounts = await Promise.all(
    Array.from({ length: clientCount }, () => runClient(port, script, startMs + 1000 * seconds, latenciesMs)),
  );
  const retryCount = retryCounts.reduce((total, count) => total + count);
  return loadResult(latenciesMs, (performance.now() - startMs) / 1000, retryCount);
}

/** Reads a streamed result without parsing it. Resolves with the number of rows that the server says it sent. */
export async function drainQuery(port: number, query: string): Promise<number> {
  let onEnd = (_tail: string): void => {};
  let tail = '';
  const socket = await openSocket(port, (bytes, count) => {
    tail = (tail + bytes.toString('latin1', Math.max(0, count - 400), count)).slice(-400);
    onEnd(tail);
  });
  socket.write(`syndrdb://127.0.0.1:${port}:primary:root:root:streaming=chunked\x04${query}\x04`);
  return new Promise<number>((resolve, reject) => {
    socket.on('error', reject).on('end', () => reject(new Error('the server closed a connection')));
    onEnd = (text) => {
      const count = /END:(\d+),[\d.]+\n$/.exec(text)?.[1];
      if (count) resolve(Number(count));
      else if (text.includes('"success":false')) reject(new Error(text));
    };
  }).finally(() => socket.destroy());
}
