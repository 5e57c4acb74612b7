/** Real Chromium. Any uncaught error or breach of the Content-Security-Policy on a page fails its test. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['chromium', 'google-chrome'].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found)
    throw new Error('Chromium is not installed: get it with `apt install chromium`, or set CHROMIUM to its path');
  return found;
}

export function launchBrowser() {
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
}

export async function openConsole(browser, { httpPort }, database = 'primary') {
  const page: Page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on(
    'console',
    (message) => /Content.Security.Policy|Trusted/i.test(message.text()) && faults.push(message.text()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`http://127.0.0.1:${httpPort}/#database=${database}`);

  const editor = page.getByRole('textbox', { name: 'Query' });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const type = async (text) => {
    await editor.press('ControlOrMeta+a');
    await page.keyboard.insertText(text);
  };
  return {
    page,
    editor,
    press,
    type,
    go: (name) => page.getByRole('link', { name }).first().click(),
    confirm: (name) => page.getByRole('dialog').getByRole('button', { name }).click(),
    see: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    async run(text) {
      await type(text);
      await editor.press('ControlOrMeta+Enter');
    },
    async logIn(user = 'root', password = 'root') {
      await page.getByLabel('User').fill(user);
      await page.getByLabel('Password').fill(password);
      await page.keyboard.press('Enter');
    },
    /** Saves the page in both themes, if CONSOLE_SCREENSHOTS names a folder. */
    async photograph(name) {
      const folder = process.env.CONSOLE_SCREENSHOTS;
      for (const colorScheme of folder ? (['dark', 'light'] as const) : []) {
        await page.emulateMedia({ colorScheme });
        await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), caret: 'initial' });
      }
    },
  };
}
