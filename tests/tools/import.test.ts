/** How `syndrdb import` reads files, which no mode changes. `export-import.test.ts` has what depends on the server. */
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';
import { startServer } from '../support/server.fixture.ts';

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.dispose());

async function stage(setup = '') {
  const db = await clientInNewDatabase(server, setup);
  const cwd = scratchDirectory();
  const url = `syndrdb://127.0.0.1:${server.port}:${db.database}`;
  return {
    db,
    load: (input, ...flags) => syndrdb(['import', url, '--bundle', 't', ...flags], { input, cwd }),
    rows: async () => (await db.rows('SELECT * FROM t')).map(({ DocumentID, CreatedAt, UpdatedAt, ...own }) => own),
    types: async () => {
      const [{ DocumentStructure }] = await db.rows('SHOW BUNDLE "t"');
      return Object.values(DocumentStructure.FieldDefinitions).map(({ Type }) => Type);
    },
  };
}

const CLEAN = 'name,zip,price,born\nZoë €,0171,1234.5,1990-04-25\n"",,2,\n';
const ROWS = [
  { name: 'Zoë €', zip: '0171', price: 1234.5, born: '1990-04-25' },
  { name: '', zip: null, price: 2, born: null },
];

describe('files as people save them', () => {
  test.each([
    ['clean', CLEAN],
    ['gzipped, with a mark and CRLF', gzipSync(`\ufeff${CLEAN.replaceAll('\n', '\r\n\r\n')}`)],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['semicolons', 'sep=;\nname;zip;price;born\nZoë €;0171;1.234,5;25.04.1990\n"";;2;\n;;;\n'],
    ['a title, and spaces', 'People, 2025\n\nname, zip, price, born\n"Zoë €", 0171, "1,234.5", 4/25/1990\n"", , 2, '],
    ['a padded title', 'People,,,,\nname,zip,price,born,\nZoë €,0171,1234.50,"Apr 25, 1990",\n"",,2,,\n'],
    ['a JSON array', JSON.stringify(ROWS, null, 2)],
    ['NDJSON', ROWS.map((row) => JSON.stringify(row)).join('\r\n')],
  ])('%s', async (_name, input) => {
    const { load, rows, types } = await stage();
    expect(await load(input)).toMatchObject({ code: 0, err: expect.stringContaining('  born   DATE\n') });
    expect([await rows(), await types()]).toEqual([ROWS, ['STRING', 'STRING', 'FLOAT', 'DATE']]);
  });
});

test('inference loses nothing', async () => {
  const { load, rows, types } = await stage();
  const first = '9223372036854775807,9007199254740993,1,+4712345678,0.12345678901234567891,"1,5",2025-01-01,TRUE\n';
  const last = '1,1.5,2.5,1,1,2,2025-01-01 10:00,false\n';
  await load(`a,b,c,d,e,f,g,h\n${first.repeat(3000)}${last}`);
  expect(await types()).toEqual(['INT', 'STRING', 'FLOAT', 'STRING', 'STRING', 'STRING', 'DATETIME', 'BOOL']);
  expect((await rows())[2999]).toMatchObject({ a: 2n ** 63n - 1n, b: '9007199254740993', f: '1,5' });
});

test.each([
  ['day\n03/04/2025\n', ['--date-order', 'mdy'], { day: '2025-03-04' }],
  ['a;b\n1,234;x\n', ['--decimal', 'comma'], { a: 1.234, b: 'x' }],
  ['2024,2025\n1,2\n', ['--header-line', '1'], { 2024: 1, 2025: 2 }],
  ['name,\nBo,1\n', ['--header-line', '1'], { name: 'Bo', column2: 1 }],
  ['Bo,2.5\nAl,3\n', ['--header-line', '1'], { Bo: 'Al', '2.5': 3 }],
  [Buffer.from('a\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1'), ['--encoding', 'windows-1251'], { a: 'Москва' }],
  ['Who,,Size\nfirst,last,cm\nBo,Li,170\n', ['--header-line', '2'], { first: 'Bo', last: 'Li', cm: 170 }],
])('%j needs %j', async (input, flags, row) => {
  const { db, load, rows } = await stage();
  expect(await load(input)).toMatchObject({ code: 1, err: expect.stringContaining(flags.join(' ')) });
  expect(await db.rows('SHOW BUNDLES')).toEqual([]);
  await load(input, ...flags);
  expect(await rows()).toEqual([row]);
});

test('JSON numbers keep all their digits', async () => {
  const { load, rows } = await stage();
  const [a, b] = ['0.12345678901234567891', '-123456789012345678901234'];
  await load(`{"a":${a},"b":${b},"c":9223372036854775807,"d":0.30000000000000004,"e":"\\" ${b}"}`);
  expect(await rows()).toEqual([{ a, b, c: 2n ** 63n - 1n, d: 0.1 + 0.2, e: `" ${b}` }]);
});

test("reads mongoexport's wrappers", async () => {
  const { load, rows, types } = await stage();
  await load(
    `{"_id":{"$oid":"0123"},"n":{"$numberLong":"9007199254740993"},"at":{"$date":{"$numberLong":"-1000"}},"in":[{"$oid":"ab"}]}`,
  );
  expect(await types()).toEqual(['STRING', 'INT', 'DATETIME', 'JSON']);
  expect(await rows()).toEqual([{ _id: '0123', n: 2n ** 53n + 1n, at: '1969-12-31T23:59:59Z', in: ['ab'] }]);
});

describe('into a bundle that exists', () => {
  const SETUP = 'CREATE BUNDLE "t" WITH FIELDS ({"order_id", INT, true, true}, {"note", STRING, false, false, "none"})';

  test('an absent key takes the default, and an unknown one changes nothing', async () => {
    const { load, rows } = await stage(SETUP);
    const input = '{"order_id":1}\n{"order_id":2,"note":null,"notes":1}';
    expect((await load(input)).err).toContain("field 'notes' not found in bundle 't'");
    await load(input, '--ignore', 'notes');
    expect((await rows()).map(({ note }) => note)).toEqual(['none', null]);
  });

  test.each([
    ['', 'stdin is empty'],
    ["{'order_id': 1}", 'line 1, it is not valid JSON'],
    ['[{"order_id":1},{"order', 'cut short'],
    [gzipSync(CLEAN).subarray(0, 30), 'unexpected end of file'],
    [Buffer.concat([Buffer.from('order_id,note\n1,äöü'), Buffer.of(0xff)]), 'not all utf-8'],
  ])('damaged input %# changes nothing', async (input, message) => {
    const { load, rows } = await stage(SETUP);
    expect(await load(input)).toMatchObject({ code: 1, err: expect.stringContaining(message) });
    expect(await rows()).toEqual([]);
  });
});
