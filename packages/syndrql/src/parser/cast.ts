import type { Expression } from '../syntax/expression.ts';
import type { Cursor } from './cursor.ts';
import { parseSizedType } from './names.ts';

const SCALED_TYPES: readonly string[] = ['DECIMAL', 'NUMERIC'];

/** castType := type | INTERVAL. A scale rounds the result, and a length cuts it. */
export function parseCastOf(cursor: Cursor, operand: Expression, offset: number): Expression {
  if (cursor.accept('INTERVAL')) return { kind: 'cast', offset, operand, type: 'interval' };
  const { type, key, sizes } = parseSizedType(cursor);
  const cast: Expression = { kind: 'cast', offset, operand, type };
  const callOf = (name: string, ...numbers: number[]): Expression => {
    cursor.raiseExpression();
    const args = numbers.map(
      (value): Expression => ({ kind: 'literal', offset, type: 'int', value, doubleQuoted: false }),
    );
    return { kind: 'call', offset, name, args: [cast, ...args] };
  };
  if (sizes.length === 0) return cast;
  if (SCALED_TYPES.includes(key)) return callOf('round', sizes[1] ?? 0);
  return type === 'string' ? callOf('substring', 1, sizes[0]) : cast;
}
