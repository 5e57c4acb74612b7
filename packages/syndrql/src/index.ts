export { nearestName } from './nearest-name.ts';
export { positionAt } from './position.ts';
export * from './syntax/expression.ts';
export type * from './syntax/query.ts';
export * from './syntax/schema.ts';
export type * from './syntax/statement.ts';
export type * from './syntax/write.ts';
