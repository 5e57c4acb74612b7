export { Nats } from './connection.ts';
export { type NatsServerStatus, natsFault } from './reachability.ts';
export type { StreamMessage } from './stream.ts';
export { Stream } from './stream.ts';
