import { destination, type Logger, pino } from 'pino';
import type { Settings } from './settings/settings.ts';
import { StartupError } from './startup-error.ts';

/** Lines that wait while the file cannot be written. */
const AUDIT_BACKLOG_BYTES_MAX = 16 * 1024 * 1024;

/** JSON lines on standard output. */
export function createLogger(level: Settings['logLevel']): Logger {
  return pino({ level });
}

/** JSON lines, each appended before its statement is answered. `reopen` follows a rotation of the file. */
export function openAuditLog(path: string, logger: Logger): { audit: Logger; reopen(): void } {
  try {
    const file = destination({ dest: path, sync: true, mkdir: true, mode: 0o600, maxLength: AUDIT_BACKLOG_BYTES_MAX });
    file.on('error', (err) => logger.error({ err }, 'the audit log cannot be written'));
    return { audit: pino(file), reopen: () => file.reopen() };
  } catch (error) {
    throw new StartupError(`cannot write auditLogFile: ${(error as Error).message}`);
  }
}
