import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { client, clientInNewDatabase, ENDLESS, NUMBERS } from '../support/clients.fixture.ts';
import { AUTH, spawnServer } from '../support/server.fixture.ts';
import { launchBrowser, openConsole } from './browser.fixture.ts';

const BOOKSHOP = readFileSync(join(import.meta.dirname, '../../examples/bookshop.syndrql'), 'utf8');

let server;
let browser;
beforeAll(async () => {
  [server, browser] = await Promise.all([
    spawnServer({ ...AUTH, graphqlEnabled: true, migrationPerformanceThreshold: 600 }),
    launchBrowser(),
  ]);
});
afterAll(() => Promise.all([browser?.close(), server?.dispose()]));

async function openWith(setup) {
  const db = await clientInNewDatabase(server, setup);
  const ui = await openConsole(browser, server, db.database);
  await ui.logIn();
  await ui.see('Results appear here');
  return { db, ...ui };
}

async function downloaded({ page, press }, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(button)]);
  return readFileSync(await download.path(), 'utf8');
}

test('is served under a strict policy, and only when it has changed', async () => {
  const url = `http://127.0.0.1:${server.httpPort}/`;
  const { headers } = await fetch(url);
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
  expect((await fetch(url, { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304);
});

test('a new user logs in, loads the example, runs a query and sees its plan', async () => {
  const { page, logIn, see, press, run, type, confirm, editor, photograph } = await openConsole(browser, server);
  await logIn('root', 'wrong');
  await see('Authentication failed');
  await photograph('login');
  await logIn();
  await see('No bundles in primary');
  await photograph('empty');
  await press('Load the example data');
  await see('Results appear here');
  await press('Run');
  await see('Haruki Minazawa');
  await press('History');
  await photograph('query');
  await press('Analyze');
  await expect.poll(() => page.locator('.step').first().innerText()).toMatch(/Sort.*6 rows.* m?s/s);
  await photograph('plan');

  await type('DELETE FROM sales WHERE copies = 1');
  await press('Analyze');
  await photograph('dialog');
  await confirm('Cancel');
  await run('SELECT COUNT(*) * 1000 FROM sales');
  await see('18000');

  await page.reload();
  await press('History');
  await page.getByRole('button', { name: 'average_price' }).click();
  await expect.poll(() => editor.innerText()).toContain('GROUP BY');
  await page.getByLabel('Theme').selectOption('dark');
  expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(20, 21, 23)');
});

test('completes names and underlines errors, in both languages', async () => {
  const { page, editor, type, run, see, press, photograph } = await openWith(BOOKSHOP);
  const offered = (text) =>
    expect.poll(async () => {
      await type(text);
      await editor.press('Control+Space');
      const options = page.locator('.cm-completionLabel');
      return options
        .first()
        .waitFor({ timeout: 1000 })
        .then(
          () => options.allInnerTexts(),
          () => [],
        );
    });
  const underlined = () => expect.poll(async () => (await page.locator('.error-place').allInnerTexts()).join(''));
  await offered('SELECT * FROM au').toEqual(['authors']);
  await offered('SELECT * FROM books AS b WHERE b.ti').toContain('title');
  await offered('SELECT split_').toEqual(['SPLIT_PART']);
  await type('SELECT length, upper(title) x');
  await expect.poll(() => editor.locator('.cm-line span').allInnerTexts()).toEqual(['SELECT', 'upper']);
  await run("SELECT 1;\nSELECT '🙂🙂', titel FROM books");
  await underlined().toBe('titel');
  await photograph('error');
  await type('SELECT 1; SELECT nope FROM books');
  await press('Explain');
  await underlined().toBe('nope');

  await press('GraphQL');
  await offered('{ books(where: {price: {gt').toEqual(['gt', 'gte']);
  await offered('mutation { updateBook(id: 1, input: {stock: 2}) { gen').toEqual(['genre']);
  await run('{ books { titel } }');
  await underlined().toBe('titel');
  await page.getByLabel('Variables').fill('{"n": 2}');
  await run('query ($n: Int) { books(limit: $n) { title price } }');
  await see('Nine Keys to the Boathouse');
  await offered('query ($n: Int) { books(limit: $n) { title price ').toContain('stock');
  await photograph('graphql');
});

test('draws the subqueries that run before a plan', async () => {
  const { page, type, press, see, photograph } = await openWith(BOOKSHOP);
  await type('SELECT title FROM books WHERE id > (SELECT MIN(id) FROM authors)');
  await press('Analyze');
  await see('Run once, before the plan above');
  expect(await page.locator('.step').last().innerText()).toMatch(/authors.* rows?.* m?s/s);
  await photograph('subquery');
});

test('shows an outcome only under the database that it ran in', async () => {
  const { db, page, run, press, see } = await openWith(NUMBERS);
  const database = page.getByLabel('Database', { exact: true });
  await run(ENDLESS);
  await see('Running…');
  await database.selectOption('primary');
  await expect.poll(() => page.title()).toContain('primary');
  await press('Cancel');
  await page.getByRole('button', { name: 'Run', exact: true }).waitFor();
  expect(await page.getByText('Cancelled').count()).toBe(0);
  await database.selectOption(db.database);
  await see('Cancelled');
});

test('shows stored markup as text, and keeps every digit', async () => {
  const markup = '<img src=x onerror="alert(1)">';
  const ui = await openWith(`CREATE BUNDLE "notes" WITH FIELDS ({"n", INT, true, false}, {"text", STRING, true, false});
    INSERT INTO notes VALUES (9223372036854775807, '${markup}')`);
  await ui.page.getByLabel('Parameters').fill('[9223372036854775807]');
  await ui.run('SELECT n, text FROM notes WHERE n = $1');
  await expect.poll(() => ui.page.locator('.grid td').allInnerTexts()).toEqual(['1', '9223372036854775807', markup]);
  expect(await ui.page.locator('img').count()).toBe(0);
  expect(await downloaded(ui, 'Download CSV')).toBe('n,text\n9223372036854775807,"<img src=x onerror=""alert(1)"">"\n');
  expect(await downloaded(ui, 'Download JSON')).toContain('"n": 9223372036854775807,');
  await ui.press('JSON');
  await expect.poll(() => ui.page.getByRole('textbox', { name: 'JSON' }).innerText()).toContain('9223372036854775807');
});

test('draws only the rows in sight of 100,000, pages through documents, and cancels', async () => {
  const { db, page, run, see, press, go, photograph } = await openWith(NUMBERS);
  await run(
    "SELECT a.n * 1000 + b.n AS id, 'row ' || (a.n * 1000 + b.n) AS label FROM numbers a, numbers b WHERE a.n < 100 ORDER BY id",
  );
  await see('100,000 rows');
  for (const key of ['End', 'ArrowRight']) await page.getByRole('grid').press(key);
  await see('row 99999');
  expect(await page.getByRole('row').count()).toBeLessThan(40);
  await photograph('large');
  await page.keyboard.press('Enter');
  await see('label, row 100000');
  await page.keyboard.press('Escape');

  const isRunning = async () => (await db.rows('SHOW SESSIONS')).some((row) => row.current_query === ENDLESS);
  await run(ENDLESS);
  await expect.poll(isRunning).toBe(true);
  await press('Cancel');
  await see('Cancelled');
  await expect.poll(isRunning).toBe(false);

  await go('Schema');
  await go('numbers');
  await press('Documents');
  await press('Next');
  await expect
    .poll(async () => (await page.locator('section:not(.query) .grid td').allInnerTexts()).slice(0, 3))
    .toEqual(['101', expect.any(String), '100']);
});

test('shows the schema', async () => {
  const { page, go, see, press, photograph } = await openWith(`${BOOKSHOP}
    CREATE RELATIONSHIP "wrote" FROM BUNDLE "authors" FIELD "id" TO BUNDLE "books" FIELD "author_id" TYPE "1toMany";
    CREATE RELATIONSHIP "sold" FROM BUNDLE "books" FIELD "id" TO BUNDLE "sales" FIELD "book_id" TYPE "1toMany";
    CREATE VIEW "cheap" AS SELECT title FROM books WHERE price < 12;
    CREATE TRIGGER "tidy" ON BUNDLE "books" BEFORE INSERT FOR EACH DOCUMENT EXECUTE (SET NEW genre = LOWER(NEW.genre))`);
  await go('Schema');
  await expect.poll(() => page.locator('.edge').count()).toBe(2);
  await photograph('diagram');
  await go('books');
  for (const text of ['books_id_unique_idx', 'authors.id', 'CREATE TRIGGER "tidy"']) await see(text);
  await photograph('bundle');
  await press('Documents');
  await see('The Portage Ledger');
  await photograph('documents');
  await go('cheap');
  await press('Documents');
  await see('A Census of Small Rains');
});

test('runs migrations and backups, and ends a session', async () => {
  const { db, page, go, see, press, confirm, photograph } = await openWith(`${NUMBERS};
    START MIGRATION WITH DESCRIPTION "Add notes" CREATE BUNDLE "notes" WITH FIELDS ({"text", STRING, true, false}); COMMIT`);
  await go('Migrations');
  await press('Validate');
  await see('No errors or warnings');
  await press('Apply');
  await confirm('Apply');
  await see('is at version 1');
  await db.query("INSERT INTO notes VALUES ('first')");
  await press('Validate rollback');
  await see('Rollback will lose');
  await photograph('migrations');
  await press('Roll back');
  await confirm('Roll back');
  await see('is at version 0');

  await db.query('CREATE BUNDLE "notes" WITH FIELDS ({"n", INT, true, false})');
  await press('Validate');
  await see("'notes' already exists");

  await go('Backups');
  await see('No backups');
  await press(`Back up ${db.database}`);
  await confirm('Back up');
  await press('Restore');
  await page.getByLabel('Name of the new database').fill('copy');
  await confirm('Restore');
  await expect.poll(() => page.getByLabel('Database', { exact: true }).innerText()).toContain('copy');
  await photograph('backups');

  await go('Sessions');
  const outcome = db.query(ENDLESS).catch((error) => error.code);
  await see(ENDLESS);
  expect(await page.getByRole('row').count()).toBe(2);
  await photograph('sessions');
  await press('Cancel');
  expect(await outcome).toBe('ERR_CANCELLED');
  await press('Disconnect');
  await confirm('Disconnect');
  await see('No sessions');
});

test("has only the user's rights, saves no password, and asks again when the login ends", async () => {
  const root = await client(server);
  await root.query('CREATE USER "ada" PASSWORD "first-Secret-1"; GRANT "read" TO USER "ada"');
  const { page, logIn, run, go, see, press, photograph } = await openConsole(browser, server);
  await logIn('ada', 'first-Secret-1');
  await run('CREATE USER "bob" PASSWORD "other-Secret-2"');
  await see('ERR_PERMISSION_DENIED');
  expect(await page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toContain('Secret');
  await go('Cluster');
  await see('Try again');
  await photograph('denied');
  await root.query('UPDATE USER "ada" SET PASSWORD = "second-Secret-3"');
  await press('Try again');
  await see('Your login has ended');
});
