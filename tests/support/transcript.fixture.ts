/**
 * A transcript is commands, each followed by what the server answered:
 *
 *     > SELECT 1 AS one
 *     {"one":1}
 *     b> SELECT nope
 *     error ERR_NOT_FOUND at 1:8: field 'nope' not found
 *
 * `b>` uses a second connection, indented lines continue a command, `␅` stands for the byte before a parameter, and
 * `--` starts a remark. Rows come one to a line. Ids and the current time are masked, since they differ in each run.
 */
import { randomBytes } from 'node:crypto';
import { parse, stringify } from 'lossless-json';
import { openWire } from './wire.fixture.ts';

const COMMAND = /^(\w*)> (.*)$/;
const RECENT_MS = 3_600_000;
/** They depend on the statistics, on the number of nodes, or on the machine. */
const UNSTABLE_KEYS = [
  'Cost',
  'EstimatedRows',
  'ActualTimeMs',
  'ExecutionTimeMs',
  'BundleID',
  'version',
  'estimatedDuration',
];

function masked(text: string, database: string) {
  return text
    .replaceAll(database, '<database>')
    .replace(/[0-9a-f]{8}-[0-9a-f]{4}-[47][0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}/g, '<id>')
    .replace(/\b[0-9a-f]{16}\b/g, (digits) => (/^\d+$/.test(digits) && !text.includes('ransaction') ? digits : '<id>'))
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) =>
      Math.abs(Date.parse(time) - Date.now()) < RECENT_MS ? '<now>' : time,
    );
}

function linesOf(replyText: string) {
  const reply = parse(replyText, (key, value) => (UNSTABLE_KEYS.includes(key) ? undefined : value));
  if ('errors' in reply) return [stringify({ data: reply.data, errors: reply.errors })];
  if (reply.error)
    return [`error ${reply.code}${reply.line ? ` at ${reply.line}:${reply.column}` : ''}: ${reply.error}`];
  if (!Array.isArray(reply.Result)) return [stringify(reply.Result)];
  return reply.Result.length === 0 ? ['(no rows)'] : reply.Result.map((row) => stringify(row));
}

/** Connections to a new database, opened as they are first named. */
export async function openStage(port: number) {
  const database = `t${randomBytes(5).toString('hex')}`;
  await (await openWire(port)).ask(`CREATE DATABASE "${database}"`);
  const wires = new Map();

  async function answer(client: string, command: string) {
    if (!wires.has(client)) {
      wires.set(client, await openWire(port));
      await wires.get(client).ask(`syndrdb://127.0.0.1:${port}:${database}:root:root`);
    }
    const wire = wires.get(client);
    wire.socket.write(`${command.replaceAll('␅', '\x05').replaceAll('<database>', database)}\x04`);
    return linesOf((await wire.through('\x04')).slice(0, -1)).map((line) => masked(line, database));
  }

  /** The transcript with today's answers in place of the recorded ones. */
  async function replay(transcript: string) {
    const lines = transcript.split('\n');
    const replayed: string[] = [];
    for (let at = 0; at < lines.length; at++) {
      const [, client, start] = COMMAND.exec(lines[at]) ?? [];
      if (start === undefined) {
        if (lines[at] === '' || lines[at].startsWith('--')) replayed.push(lines[at]);
        continue;
      }
      const first = at;
      while (lines[at + 1]?.startsWith(' ')) at++;
      const continuation = lines.slice(first + 1, at + 1);
      replayed.push(lines[first], ...continuation, ...(await answer(client, [start, ...continuation].join('\n'))));
    }
    return replayed.join('\n');
  }

  return { answer, replay };
}
