export { STATEMENT_KINDS } from './access/authorize.ts';
export { Planner } from './planner.ts';
