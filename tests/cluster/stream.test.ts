/** The adapter against a real NATS server. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { freePorts } from '@syndrdb/cli';
import { Cancellation } from '@syndrdb/protocol';
import { createLogger, systemHost } from '@syndrdb/runtime';
import { Stream } from '@syndrdb/runtime/nats';
import { connect } from 'nats';
import { expect, onTestFinished, test, vi } from 'vitest';
import { hasNats } from '../support/cluster.fixture.ts';
import { scratchDirectory } from '../support/command.fixture.ts';

test.runIf(hasNats)('a hole in the stream is told from trimming, even if NATS at first cannot say', async () => {
  const [port] = await freePorts(1);
  const words = ['-js', '-a', '127.0.0.1', '-p', `${port}`, '-sd', scratchDirectory()];
  const server = spawn('nats-server', words, { stdio: 'ignore' });
  onTestFinished(() => server.kill('SIGKILL') && once(server, 'exit'));
  const connection = await connect({ servers: `127.0.0.1:${port}`, waitOnFirstConnect: true, reconnectTimeWait: 100 });
  onTestFinished(() => connection.close());
  const stream = new Stream(connection, 'LOG', systemHost(createLogger('silent')));
  await stream.create(1);
  for (const sequence of [1, 2, 3, 4]) await stream.append(Buffer.of(sequence), sequence);
  await stream.deleteBefore(2);
  await (await connection.jetstreamManager()).streams.deleteMessage('LOG', 3);

  const seen = [];
  for await (const message of stream.read(1, new Cancellation())) {
    if (message) seen.push([message.sequence, message.isAfterHole === true]);
    if (message?.sequence === 2) vi.spyOn(stream, 'state').mockRejectedValueOnce(new Error('TIMEOUT'));
    if (message?.sequence === 4) break;
  }
  expect(seen).toEqual([
    [2, false],
    [4, true],
  ]);
});
