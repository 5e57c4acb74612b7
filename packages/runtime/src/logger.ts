import { type Logger, pino } from 'pino';
import type { Settings } from './settings/settings.ts';

/** JSON lines on standard output. */
export function createLogger(level: Settings['logLevel']): Logger {
  return pino({ level });
}
