export { Nats } from './connection.ts';

export type { Stream, StreamMessage } from './stream.ts';
