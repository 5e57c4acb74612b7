/** The process around a command that is a client of a server. */
import { printable } from './output/text.ts';

/** What a process that SIGPIPE ended would report. */
const BROKEN_PIPE_EXIT_CODE = 141;
export const INTERRUPTED_EXIT_CODE = 130;

/** `run` gives the exit code. If it fails, the user gets its message and no stack. */
export async function runTool(run: () => Promise<number>): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(BROKEN_PIPE_EXIT_CODE);
    throw error;
  });
  try {
    process.exitCode = await run();
  } catch (error) {
    report(`error: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}

/** A line for the user that is not part of the result. */
export function report(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}
