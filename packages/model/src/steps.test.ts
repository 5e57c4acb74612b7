import { expect, test } from 'vitest';
import { finish, inSteps, mapInSteps, resumable, type Steps, startResumable } from './steps.ts';
import { countWork, limitWork } from './work.ts';

function* slowly<Outcome>(stepCount: number, end: () => Outcome): Steps<Outcome> {
  for (let count = 1; count < stepCount; count++) yield;
  return end();
}

test('work of one step ends at once, and so does any work outside resumable', () => {
  expect(startResumable(() => inSteps('key', 'test', () => slowly(1, () => 7)))).toBe(7);
  expect(inSteps('key', 'test', () => slowly(9, () => 7))).toBe(7);
});

test('a caller is called again until its long parts are ready, and each part is done once', () => {
  const done: string[] = [];
  const part = (name: string) => inSteps('key', name, () => slowly(10, () => done.push(name)));
  expect([...resumable(() => done.push(`sum ${part('a') + part('b')}`))]).toHaveLength(18);
  expect(done).toEqual(['a', 'b', 'sum 3']);
});

test('an error in the steps is thrown where they were asked for', () => {
  const work = () => {
    try {
      return inSteps('key', 'test', () => slowly(3, () => JSON.parse('{')));
    } catch (error) {
      if (error instanceof SyntaxError) return 'caught';
      throw error;
    }
  };
  expect(finish(resumable(work))).toBe('caught');
});

test('mapping yields, also inside an item, and keeps the order', () => {
  const items = Array.from({ length: 20_000 }, (_, position) => position);
  const doubled = (item: number) => inSteps(item, 'double', () => slowly(item === 5 ? 50 : 1, () => 2 * item));
  const work = () => mapInSteps(items, 'test', doubled);
  expect([...resumable(work)].length).toBeGreaterThan(60);
  expect(finish(resumable(work))).toEqual(items.map((item) => 2 * item));
});

test('limited work is refused past its count, which an inner limit does not renew', () => {
  const limited = (work: () => void) => limitWork(10, () => new Error('too much'), work);
  const six = () => limited(() => countWork(6));
  six();
  six();
  expect(() => limited(() => [six(), six()])).toThrow('too much');
  six();
});
