import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommandFramer } from './command-framer.ts';

function framing() {
  const frames = [];
  const framer = new CommandFramer(1, (frame) =>
    frames.push(frame instanceof Error ? frame.message : [frame.text, ...frame.parameters]),
  );
  return { framer, frames, push: (...reads) => reads.map((read) => framer.push(Buffer.from(read))) };
}

test.each([
  ['A\x04B\x04C', [['A'], ['B']]],
  ['A\x04\x04B\x04', [['A\x04B']]],
  ['A\x04\x04\x04B\x04', [['A\x04'], ['B']]],
  ["Q\x05O'Neil\x05\x0542\x04", [['Q', "O'Neil", '', '42']]],
  ['Q \'\x05\' "\x05" `\x05`\x051\x04', [['Q \'\x05\' "\x05" `\x05`', '1']]],
  ["Q 'a\\'\x05' 'b''\x05'\x051\x04", [["Q 'a\\'\x05' 'b''\x05'", '1']]],
  ["Q 'a\\\\'\x051\x04", [["Q 'a\\\\'", '1']]],
  ['Q `a\\`\x051\x04', [['Q `a\\`', '1']]],
  ["Q -- it's\x051\x04", [["Q -- it's", '1']]],
  ["Q /* /* */ it's */ '\x05'\x051\x04", [["Q /* /* */ it's */ '\x05'", '1']]],
  ["Q /*/ ' */\x051\x04", [["Q /*/ ' */", '1']]],
  ["Q '--' '\x05'\x04", [["Q '--' '\x05'"]]],
])('frames %j', (input, expected) => {
  const { frames, push } = framing();
  push(input);
  expect(frames).toEqual(expected);
});

test('gives the same commands however the bytes are split', () => {
  const literal = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\x04', '\x05', '\n', '"', "\\'", '--', '/*') });
  const parameter = fc.string({ unit: fc.constantFrom('b', 'ø', "'", '"', '\\', '\n') });
  const command = fc.tuple(literal, fc.array(parameter)).map(([text, parameters]) => [`Q '${text}'`, ...parameters]);
  const property = fc.property(
    fc.array(command),
    fc.infiniteStream(fc.integer({ min: 1, max: 9 })),
    (commands, sizes) => {
      const bytes = Buffer.from(
        commands.map((parts) => `${parts.join('\x05').replaceAll('\x04', '\x04\x04')}\x04`).join(''),
      );
      const { frames, push } = framing();
      for (let start = 0, size = 0; start < bytes.length; start += size) {
        size = sizes.next().value;
        push(bytes.subarray(start, start + size));
      }
      expect(frames).toEqual(commands);
    },
  );
  fc.assert(property, { seed: 1776, numRuns: 300 });
});

test('an EOT that ends a read inside a string waits for its twin', () => {
  const { framer, frames, push } = framing();
  push("A '\x04");
  expect([frames, framer.patienceMs]).toEqual([[], 100]);
  framer.settle();
  push("B '\x04", 'C\x04');
  expect(frames).toEqual([["A '"], ["B '"], ['C']]);
});

test('line mode starts only from silence after the first input', () => {
  const lines = framing();
  lines.push('A\n');
  expect(lines.framer.patienceMs).toBe(50);
  lines.framer.settle();
  lines.push('B', '\x05x\r\n');
  expect(lines.frames).toEqual([['A\n'], ['B', 'x']]);

  const eots = framing();
  eots.push('A\n', '\x04', 'B\n');
  eots.framer.settle();
  expect(eots.frames).toEqual([['A\n']]);
});

test('refuses a command that is too large or not UTF-8, and reads the next', () => {
  const { frames, push } = framing();
  const full = 'x'.repeat(2 ** 20);
  push(full, '\x04', full, " '\x04", "\x04DROP'\x04", [0xff, 4], '\ufffd\x04');
  expect(frames).toEqual([
    [full],
    'command is too large: the limit is maxCommandSizeMB = 1',
    'command is not valid UTF-8',
    ['\ufffd'],
  ]);
});
