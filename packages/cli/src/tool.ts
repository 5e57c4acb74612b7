/** The process around a command that is a client of a server. */
import { printable } from './shell/text.ts';

/** What a process that SIGPIPE ended would report. */
const BROKEN_PIPE_EXIT_CODE = 141;

/** `run` gives the exit code. If it fails, the user gets its message and no stack. */
export async function runTool(run: () => Promise<number>): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(BROKEN_PIPE_EXIT_CODE);
    throw error;
  });
  try {
    process.exitCode = await run();
  } catch (error) {
    process.stderr.write(`error: ${printable((error as Error).message)}\n`);
    process.exitCode = 1;
  }
}
