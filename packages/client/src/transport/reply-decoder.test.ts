import { compress } from '@mongodb-js/zstd';
import { expect, test } from 'vitest';
import { ReplyDecoder } from './reply-decoder.ts';

test.each([1, 2, 7, 10_000])('decodes every kind of reply in reads of %i bytes', async (readBytes) => {
  const chunk = await compress(Buffer.from('["z"]'));
  const whole = await compress(Buffer.from('{"ResultCount":1,"Result":"packed","ExecutionTimeMS":3}'));
  const bytes = Buffer.concat(
    [
      'S0001:: Welcome\n',
      '{"ResultCount":1,"Result":{"__proto__":[-9007199254740993,100000000000000000000,0.5]},"ExecutionTimeMS":1}\n\x04',
      `STREAM:v1\nCHUNK:6\n["é"]ZCHUNK:${chunk.length}:5\n`,
      chunk,
      `END:2,0.25\nZSTD:${whole.length}\n`,
      whole,
      '\n\x04STREAM:v1\nERR:{"error":"late","code":"ERR_TIMEOUT"}\n{"error":"bad","code":"ERR_SYNTAX"}\n',
    ].map((piece) => Buffer.from(piece)),
  );
  const events = [];
  const request = {
    addChunk: (json) => events.push(JSON.parse(json)),
    finish: (...ending) => events.push(ending.slice(0, 3)),
    fail: (error) => events.push(error.code),
  };
  const decoder = new ReplyDecoder({ oldest: () => request, takeOldest: () => request });
  for (let start = 0; start < bytes.length; start += readBytes) {
    decoder.push(bytes.subarray(start, start + readBytes));
    for (let pending = decoder.decode(); pending; pending = decoder.decode()) await pending;
  }
  expect(Object.entries(events.shift()[2])).toEqual([['__proto__', [-9007199254740993n, 1e20, 0.5]]]);
  expect(events).toEqual([['é'], ['z'], [2, 0.25], [1, 3, 'packed'], 'ERR_TIMEOUT', 'ERR_SYNTAX']);
});
