export { type Connection, connect } from './connection.ts';
export { type GraphqlError, SyndrError, type SyndrErrorCode } from './error.ts';
export type { ConnectOptions, PoolOptions } from './options.ts';
export type { Parameter, Parameters } from './parameters.ts';
export { createPool, type Pool } from './pool.ts';
export type { GraphqlResult, Queryable } from './queryable.ts';
export type { Transaction, TransactionOptions } from './transaction.ts';
export type { QueryResult, Row } from './transport/request.ts';
