export { canCast } from './expressions/cast.ts';
export { compile, evaluate } from './expressions/compile.ts';
export { indexKeyOf } from './expressions/index-key.ts';
export { type Evaluator, type Row, rowOfValues } from './expressions/row.ts';
export { likePrefix } from './functions/like.ts';
export type { ParameterType, Signature } from './functions/signature.ts';
export { FUNCTION_NAMES, isVolatile, signaturesOf } from './functions/table.ts';
