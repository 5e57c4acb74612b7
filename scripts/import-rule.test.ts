import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findImportViolations } from './import-rule.ts';

function violationsOf(files) {
  const root = mkdtempSync(join(tmpdir(), 'syndrdb-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries({ 'services/log/src/index.ts': '', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return findImportViolations(root);
}

test('services may import packages, and the CLI services', () => {
  const files = {
    'services/web/src/deep/a.ts': "import { a } from '@syndrdb/model';\nexport * from '../b.ts';",
    'packages/cli/src/a.ts': "import { Log } from '@syndrdb/log';",
  };
  expect(violationsOf(files)).toEqual([]);
});

test.each([
  ['services/web/src/a.ts', "import type {\n  Log,\n} from '@syndrdb/log';", 'is a service'],
  ['packages/model/src/a.ts', "await import('@syndrdb/log');", 'is a service'],
  ['services/web/src/a.test.ts', "import '@syndrdb/cli';", 'every service'],
  ['services/web/src/a.ts', "export * from '../../log/src/index.ts';", 'leaves its package'],
  ['packages/cli/src/a.ts', "import '../../cli-extras/a.ts';", 'leaves its package'],
])('%s may not hold %s', (path, text, fault) => {
  expect(violationsOf({ [path]: text })).toEqual([expect.stringContaining(fault)]);
});
