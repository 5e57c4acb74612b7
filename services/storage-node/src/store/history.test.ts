import { Catalog } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { History } from './history.ts';

const emptyReader = () => ({ get: () => undefined, scan: () => true, close: () => undefined });

function historyWith() {
  const history = new History(0, Catalog.EMPTY, emptyReader(), 2 ** 30);
  const write = (key, text) => {
    history.memtable.put(key, Buffer.from(text), history.version + 1);
    history.publish(history.version + 1, Catalog.EMPTY);
  };
  const checkpoint = (meanwhile = () => undefined) => {
    const { version } = history;
    history.freeze();
    meanwhile();
    history.beginEra(version, emptyReader());
  };
  const expire = () => Array.from({ length: 7 }, () => history.tick());
  return { history, write, checkpoint, expire };
}

test('a memtable that takes over the memory of a retired one has none of its keys', () => {
  const { history, write, checkpoint, expire } = historyWith();
  for (let n = 0; n < 1000; n++) write(`old ${n}`, `value ${n}`);
  const stale = history.latest();
  checkpoint();
  expire();
  checkpoint();
  expect(() => stale.get('old 1')).toThrow('took over its memory');
  const keys = Array.from({ length: 2000 }, (_, n) => `new ${n}`).sort();
  for (const key of keys) write(key, `of ${key}`);
  const found = [];
  history.latest().scan({ start: '', end: 'z' }, false, (key, value) => found.push(`${key} ${value}`) > 0);
  expect(found).toEqual(keys.map((key) => `${key} of ${key}`));
});

test('a snapshot taken during a checkpoint keeps both of its memtables, however many follow', () => {
  const { history, write, checkpoint, expire } = historyWith();
  let held;
  write('before', 'a');
  checkpoint(() => {
    write('during', 'b');
    held = history.hold(history.version);
  });
  for (let round = 0; round < 4; round++) {
    write('during', `later ${round}`);
    checkpoint();
    expire();
  }
  expect(['before', 'during'].map((key) => String(held.snapshot.get(key)))).toEqual(['a', 'b']);
});
