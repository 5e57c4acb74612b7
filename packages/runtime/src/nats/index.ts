export { Nats } from './connection.ts';

export type { Stream, StreamMessage, StreamState } from './stream.ts';
