/** `syndrdb server`: every service in one process, or with `--mode cluster`, a cluster's gateway. */
import { runProcess } from './process.ts';
import { readSettings } from './read-settings.ts';

export function runServer(flags: readonly string[]): Promise<void> {
  return runProcess(async () => {
    const settings = readSettings(flags, process.env);
    if (settings.mode === 'cluster')
      return { settings, starter: (await import('../cluster/services.ts')).clusterService('gateway') };
    return { settings, starter: (await import('./standalone.ts')).standaloneServices };
  });
}
