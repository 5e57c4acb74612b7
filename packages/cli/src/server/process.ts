/** The process around a server or a service: its signals, its log and its exit code. */
import { resolve } from 'node:path';

import { collectProcessMetrics, createLogger, openAuditLog, type Settings, systemHost } from '@syndrdb/runtime';
import { type Starter, start } from './lifecycle.ts';

export const ROOT_PASSWORD_NOTICE = 'The password of user root, which is not shown again, is';

interface Job {
  readonly settings: Settings;
  readonly starter: Starter;
  readonly warnings: readonly string[];
}

export async function runProcess(prepare: () => Promise<Job>): Promise<void> {
  try {
    await serveUntilSignal(await prepare());
  } catch (error) {
    exitWithFailure(error);
  }
  process.exit(0);
}

async function serveUntilSignal({ settings, starter, warnings }: Job): Promise<void> {
  const logger = createLogger(settings.logLevel);
  const auditLog = settings.auditLogFile ? openAuditLog(settings.auditLogFile, logger) : undefined;
  const host = systemHost(logger, auditLog?.audit);
  for (const warning of warnings) logger.warn(warning);
  collectProcessMetrics(host, settings.dataDir);

  // Nothing has been promised to anyone during recovery, which can be cut short at any point.
  let onSignal: (signal: NodeJS.Signals) => void = () => process.exit(0);
  // These stay on, because npm and a terminal may each deliver the same Ctrl-C.
  for (const signal of ['SIGTERM', 'SIGINT'] as const) process.on(signal, () => onSignal(signal));

  let reload: (() => void) | undefined;
  process.on('SIGHUP', () => {
    try {
      auditLog?.reopen();
      reload?.();
    } catch (error) {
      logger.error(`${(error as Error).message}; what was read before stays in use`);
    }
  });

  const onRootPassword = (password: string): void => void process.stderr.write(`${ROOT_PASSWORD_NOTICE} ${password}\n`);
  const server = await start(starter, { settings, host, onFatal: exitWithFailure, onRootPassword });
  reload = server.reload;
  const { port, httpPort, node } = server;
  const signalled = new Promise<NodeJS.Signals>((settle) => {
    onSignal = settle;
  });
  host.logger.info(
    { host: settings.host, port, httpPort, node, dataDir: resolve(settings.dataDir) },
    `listening on ${settings.host}: port ${port}, HTTP port ${httpPort}`,
  );
  host.logger.info({ signal: await signalled }, 'stopping');
  await server.stop();
  host.logger.info('stopped');
}

/** A stack is for faults in the code; an operator needs only the message. */
function exitWithFailure(error: unknown): never {
  const isFault = [TypeError, RangeError, ReferenceError].some((kind) => error instanceof kind);
  const text = error instanceof Error ? (isFault ? error.stack : error.message) : error;
  process.stderr.write(`error: ${text}\n`);
  process.exit(1);
}
