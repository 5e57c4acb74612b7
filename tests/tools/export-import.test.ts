import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FIELD_TYPES, formatAsJson, parseJson } from '@syndrdb/model';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { orNull } from '../../packages/model/src/values.fixture.ts';
import { clientInNewDatabase } from '../support/clients.fixture.ts';
import { MODES } from '../support/cluster.fixture.ts';
import { scratchDirectory, syndrdb } from '../support/command.fixture.ts';

const FIELDS = `WITH FIELDS (${FIELD_TYPES.map((type, at) => `{"${at === 0 ? 'a, "" b' : 9 - at}", ${type}, false, false}`)})`;
const AWKWARD = ['', ' a ', 'a\r\nb', '"', 'NULL', '=1', '\ufeff', '[1', '12', 'a;b;c'];
const documents = fc.sample(fc.tuple(...FIELD_TYPES.map(orNull)), { seed: 1776, numRuns: 600 }).map((values, row) => {
  const parameters = values.map((value, at) => parseJson(formatAsJson(value, FIELD_TYPES[at])));
  const json = row === 0 ? { $oid: '1' } : AWKWARD[row - 1];
  return row > AWKWARD.length
    ? parameters
    : parameters.with(0, AWKWARD[row] ?? '').with(FIELD_TYPES.indexOf('json'), json);
});

describe.each(MODES)('$mode', ({ mode, start }) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.dispose());

  async function stage(setup) {
    const db = await clientInNewDatabase(server, setup);
    const options = {
      cwd: scratchDirectory(),
      variables: { SYNDRDB_URL: `syndrdb://127.0.0.1:${server.port}:${db.database}` },
    };
    const textOf = async (query) => {
      let text = '';
      for await (const piece of db.streamJson(query)) text += `${piece.slice(1, -1)},`;
      return text;
    };
    return { db, textOf, cwd: options.cwd, run: (...words) => syndrdb(words, options) };
  }

  // The command alone knows a file's format, so one is enough for a cluster.
  const files = mode === 'cluster' ? ['t.csv'] : ['t.csv', 't.json', 't.ndjson.gz'];
  test.each(files)('generated documents of every type come back from %s', async (file) => {
    const { db, run, textOf } = await stage(`CREATE BUNDLE "t" ${FIELDS}; CREATE BUNDLE "copy" ${FIELDS}`);
    await db.query(`INSERT INTO t VALUES ${documents.map((values) => `(${values.map(() => '?')})`)}`, documents.flat());
    expect((await run('export', '--bundle', 't', '-o', file)).err).toContain('Exported 600 rows');
    expect((await run('import', '--bundle', 'copy', file)).err).toBe("Imported 600 rows into 'copy'\n");
    expect((await textOf('SELECT * FROM copy')).split('},{')).toEqual((await textOf('SELECT * FROM t')).split('},{'));
  });

  test('formulas are exact with a warning, or else defused', async () => {
    const { run } = await stage('');
    const query = ['export', '--query', "SELECT '=1+1' AS `@a`, -2 AS b, 'x;+y' AS c"];
    expect(await run(...query)).toEqual({
      code: 0,
      out: '@a,b,c\n=1+1,-2,"x;+y"\n',
      err: expect.stringContaining('3 cells'),
    });
    expect(await run(...query, '--spreadsheet')).toEqual({
      code: 0,
      out: `\ufeff'@a,b,c\n'=1+1,-2,"x;'+y"\n`,
      err: '',
    });
  });

  test('more rows than one fetch holds, a failure part-way, and a query that is not one', async () => {
    const values = Array.from({ length: 150 }, (_, n) => `(${n})`);
    const { run, cwd } = await stage(
      `CREATE BUNDLE "t" WITH FIELDS ({"n", INT, true, true}); INSERT INTO t VALUES ${values}`,
    );
    const { out } = await run('export', '--format=json', '--query', 'SELECT a.n * 150 + b.n AS n FROM t a, t b');
    expect(new Set(JSON.parse(out).map(({ n }) => n)).size).toBe(22_500);
    expect((await run('export', '-o', 'x.csv', '--query', 'SELECT 1 / (149 - n) FROM t')).err).toContain(
      'division by zero',
    );
    expect(readdirSync(cwd)).toEqual([]);
    expect((await run('export', '--query', 'SELECT 1; DELETE FROM t CONFIRMED')).err).toContain('must be one SELECT');
  });

  describe('importing bad rows', () => {
    const FAULTY = 'Order ID,NOTE\n1,"two\nlines"\n2,b\nx,c\n1,d\n3,"e"e\n4\n5,g\n';

    async function stageOrders() {
      const { db, cwd, run } = await stage(
        'CREATE BUNDLE "t" WITH FIELDS ({"order_id", INT, true, true}, {"note", STRING, false, false, "none"})',
      );
      const load = (text, ...flags) => {
        writeFileSync(join(cwd, 'in.csv'), text);
        return run('import', '--bundle', 't', ...flags, 'in.csv');
      };
      return { cwd, load, ids: async () => (await db.rows('SELECT order_id FROM t')).map((row) => row.order_id) };
    }

    test('the first stops it, and it says how to resume', async () => {
      const { load, ids } = await stageOrders();
      expect((await load(FAULTY)).err.split('\n')).toEqual([
        "error: in.csv: line 5, column 1 (Order ID): 'x' is not a valid INT",
        "Loaded 2 rows into 't' before that.",
        expect.stringContaining('with --skip 2.'),
        '',
      ]);
      expect(await load(FAULTY.replace('x,', '9,'), '--skip', '2')).toMatchObject({
        code: 1,
        err: expect.stringMatching(/line 6, unique constraint.*'order_id'.*--skip 3/s),
      });
      expect(await ids()).toEqual([1, 2, 9]);
    });

    test('--rejects carries on, and keeps those rows as they were', async () => {
      const { cwd, load, ids } = await stageOrders();
      expect((await load(FAULTY, '--rejects', 'in.csv')).err).toContain('cannot be the file to import');
      const { err } = await load(FAULTY, '--rejects', 'bad.csv');
      expect(err.match(/line \d/g)).toEqual(['line 5', 'line 6', 'line 7', 'line 8']);
      expect(readFileSync(join(cwd, 'bad.csv'), 'utf8')).toBe('Order ID,NOTE\nx,c\n1,d\n3,"e"e\n4\n');
      expect(await ids()).toEqual([1, 2, 5]);
    });
  });
});
