import { choice, integer, text } from './setting.ts';

export const GATEWAY_SETTINGS = {
  host: text('localhost', 'Address to listen on; 0.0.0.0 means every interface.'),
  port: integer(1776, 0, 65_535, 'TCP port for clients; 0 picks a free one.'),
  httpPort: integer(1777, 0, 65_535, 'Port for the HTTP API, health checks and metrics; 0 picks a free one.'),
  maxConnections: integer(100, 1, 1_000_000, 'Most client connections at once, and most requests to the HTTP API.'),
  replyTerminator: choice(['auto', 'newline', 'eot'], 'What ends a reply; auto follows the client.'),
  streamingChunkSize: integer(256, 1, 1_000_000, 'Most rows in one chunk of a streamed reply.'),
  maxCommandSizeMB: integer(64, 1, 500, 'Largest command.'),
  maxReplySizeMB: integer(256, 1, 500, 'Largest reply that is not streamed.'),
  maxBufferedSizeMB: integer(
    1024,
    1,
    1_000_000,
    'Most unfinished commands and unsent replies that all connections hold.',
  ),
  shutdownGraceSeconds: integer(10, 0, 3600, 'How long running statements may take to finish when the server stops.'),
};
