/** What stands for a value in a hash table. */
import { createHash } from 'node:crypto';
import { equalityKey, type Steps, type Value, type ValueType, ValueVector, type Vector } from '@syndrdb/model';
import { chunksOf } from '../functions/code-points.ts';
import { equalityKeyInSteps } from '../functions/json-key.ts';
import { STEP_LENGTH } from '../limits.ts';
import { atOnce, costPerCharacter, spend } from '../pacing/allowance.ts';

/** V8 hashes a longer string by its length alone, so a `Map` of many such compares each new one with them all. */
const HASHED_LENGTH_MAX = 16_383;
/** No value holds half of a surrogate pair. */
const DIGEST_MARK = '\ud800';

function* digestOf(text: string): Steps<string> {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(text)) {
    hash.update(chunk);
    if (text.length > STEP_LENGTH) yield;
  }
  return DIGEST_MARK + hash.digest('hex');
}

/** A primitive that is `===` for values that compare equal, also when one is an INT and the other a FLOAT. It is its own key. */
export function matchKey(value: Value, type: ValueType): Value {
  if (typeof value === 'string') {
    spend(value.length * costPerCharacter(type));
    const key = equalityKey(value, type);
    return typeof key === 'string' && key.length > HASHED_LENGTH_MAX ? atOnce(digestOf(key)) : key;
  }
  if (typeof value !== 'bigint') return value;
  const nearest = Number(value);
  return BigInt(nearest) === value ? nearest : value;
}

export function* matchKeyInSteps(value: Value, type: ValueType): Steps<Value> {
  if (typeof value !== 'string' || value.length <= STEP_LENGTH) return matchKey(value, type);
  const key = (yield* equalityKeyInSteps(value, type)) as string;
  return key.length > HASHED_LENGTH_MAX ? yield* digestOf(key) : key;
}

/** The same dense columns, but with short keys for the strings that would take too long to hash in one go. */
export function* hashable(keys: readonly Vector[], types: readonly ValueType[], count: number): Steps<Vector[]> {
  const vectors = [...keys];
  for (const [position, vector] of keys.entries()) {
    if ((vector.longest ?? 0) <= STEP_LENGTH) continue;
    const values: Value[] = [];
    for (let row = 0; row < count; row++) values.push(yield* matchKeyInSteps(vector.get(row), types[position]));
    vectors[position] = new ValueVector(values);
  }
  return vectors;
}
