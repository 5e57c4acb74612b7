/** The shell in a pseudo-terminal, which `script` of util-linux provides. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { clientInNewDatabase, ENDLESS, NUMBERS } from '../support/clients.fixture.ts';
import { eventually, MODES } from '../support/cluster.fixture.ts';
import { scratchDirectory } from '../support/command.fixture.ts';
import { AUTH, builtCommand, cleanEnvironment } from '../support/server.fixture.ts';

const hasScript = String(spawnSync('script', ['--version']).stdout).includes('util-linux');

describe.runIf(hasScript).each(MODES)('$mode', ({ start }) => {
  test('a person logs in, completes, cancels and recalls', async () => {
    const server = await start({ ...AUTH, rootPassword: 'open sesame' });
    onTestFinished(() => server.dispose());
    const db = await clientInNewDatabase({ port: server.port }, NUMBERS, { password: 'open sesame' });
    const history = join(scratchDirectory(), 'history');
    const variables = { SYNDRDB_URL: `syndrdb://127.0.0.1:${server.port}:${db.database}`, SYNDRDB_HISTORY: history };
    const shell = spawn('script', ['-qec', 'stty cols 200; exec "$NODE" "$COMMAND" shell', '/dev/null'], {
      env: {
        ...cleanEnvironment(),
        ...variables,
        TERM: 'xterm',
        NO_COLOR: '',
        NODE: process.execPath,
        COMMAND: builtCommand(),
      },
    });
    onTestFinished(() => void shell.kill());
    let screen = '';
    shell.stdout.on('data', (text) => {
      screen += text;
    });
    const type = async (keys, ...expected) => {
      screen = '';
      shell.stdin.write(keys);
      for (const text of expected) await eventually(() => screen).toContain(text);
    };
    const [idle, open, failed] = ['', '*', '!'].map((mark) => `${db.database}${mark}> `);

    await type('', 'Password for root: ');
    await type('open sesame\r', idle);
    expect(screen).not.toContain('sesame');
    await type('SELECT MAX(n) -- the last\r', '..> ');
    await type('FROM num', 'num');
    await type('\t', 'bers');
    await type(';\r', '999', '\x1b[1m', idle);
    await type('\x1b[A', 'SELECT MAX(n) FROM numbers;');
    await type('\x03', idle);
    await type('CREATE USER "ada" PASSWORD "secret";\r', 'created', idle);
    await type('BEGIN;\r', open);
    await type(`${ENDLESS};\r`);
    await eventually(async () => (await db.rows('SHOW SESSIONS')).map((row) => row.current_query)).toContain(ENDLESS);
    await type('\x03', 'cancelled', failed);
    await type('ROLLBACK;\r', idle);
    await type('PING; \\timing\r', 'Timing is on', idle);
    await type('SELECT 1;\rSELECT 2', '(1 row)', `${idle}SELECT 2`);
    await type('3 + 1;\r', '24', idle);
    await type('SELECT\r', '..> ');
    shell.stdin.write('\\q\r');
    expect(await once(shell, 'exit')).toEqual([0, null]);
    expect(readFileSync(history, 'utf8')).toBe(
      `SELECT MAX(n) FROM numbers;\nBEGIN;\n${ENDLESS};\nROLLBACK;\nPING; \\timing\nSELECT 1;\nSELECT 23 + 1;\n\\q\n`,
    );
  });
});
