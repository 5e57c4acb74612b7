export { Nats } from './connection.ts';
export { natsAddresses, unreachableNats } from './reachability.ts';
export type { Stream, StreamMessage, StreamState } from './stream.ts';
