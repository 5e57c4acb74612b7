import { expect, onTestFinished, test } from 'vitest';
import { hasNats, startCluster } from '../support/cluster.fixture.ts';
import { launchBrowser, openConsole } from './browser.fixture.ts';

test.runIf(hasNats)('an operator watches partitions move, with authentication off', async () => {
  const cluster = await startCluster();
  onTestFinished(() => cluster.dispose());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, press, see, go, confirm, photograph } = await openConsole(browser, cluster);
  await press('Load the example data');
  await see('Results appear here');
  await press('Run');
  await see('Haruki Minazawa');

  await go('Cluster');
  const shares = () =>
    expect.poll(async () => (await page.locator('.node .large').allInnerTexts()).sort(), { timeout: 90_000 });
  await shares().toEqual(['170', '171', '171']);
  await photograph('cluster');
  await page.getByRole('button', { name: 'Drain' }).first().click();
  await confirm('Drain');
  await shares().toEqual(['0', '256', '256']);
  await see('is drained');
  await photograph('drained');
});
