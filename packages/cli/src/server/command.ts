/** `syndrdb server`: every service in one process, or with `--mode cluster`, a cluster's gateway. */
import { readSettings } from '../settings/read-settings.ts';
import { exposureWarnings } from '../settings/warnings.ts';
import { runProcess } from './process.ts';

export function runServer(flags: readonly string[]): Promise<void> {
  return runProcess(async () => {
    const { settings, warnings } = readSettings(flags, process.env);
    const starter =
      settings.mode === 'cluster'
        ? (await import('../cluster/services.ts')).clusterService('gateway')
        : (await import('./standalone.ts')).standaloneServices;
    return { settings, starter, warnings: [...warnings, ...exposureWarnings(settings)] };
  });
}
