/** `syndrdb service` and `syndrdb cluster`. */
import { SERVICE_NAMES, type ServiceName } from '@syndrdb/protocol';
import { StartupError } from '@syndrdb/runtime';
import { runProcess } from '../server/process.ts';
import { readSettings } from '../settings/read-settings.ts';
import { exposureWarnings } from '../settings/warnings.ts';

const STORAGE_NODES_MAX = 64;

export function runService([name, ...flags]: readonly string[]): Promise<void> {
  return runProcess(async () => {
    if (!SERVICE_NAMES.includes(name as ServiceName))
      throw new StartupError(`name the service to run: ${SERVICE_NAMES.join(', ')}`);
    const { settings, warnings } = readSettings(flags, process.env, {
      name: `service ${name}`,
      description: 'Run one service of a cluster.',
    });
    if (name === 'gateway') warnings.push(...exposureWarnings(settings));
    const starter = (await import('./services.ts')).clusterService(name as ServiceName);
    return { settings: { ...settings, mode: 'cluster' }, warnings, starter };
  });
}

export function runCluster(flags: readonly string[], storageNodesText: string): Promise<void> {
  return runProcess(async () => {
    const description = 'Run a whole cluster on this machine. --storage-nodes N sets their number (default: 3).';
    const { settings, warnings } = readSettings(flags, process.env, { name: 'cluster', description });
    const storageNodes = Number(storageNodesText);
    if (!Number.isInteger(storageNodes) || storageNodes < 1 || storageNodes > STORAGE_NODES_MAX) {
      throw new StartupError(
        `--storage-nodes must be a whole number from 1 to ${STORAGE_NODES_MAX}, not ${JSON.stringify(storageNodesText)}`,
      );
    }
    const { LocalCluster } = await import('./local-cluster.ts');
    return {
      settings,
      warnings,
      async starter({ host }, closers) {
        const cluster = await LocalCluster.start({ command: process.argv[1], storageNodes, settings, host });
        closers.push(() => cluster.stop());
        const { port = 0, httpPort = 0 } =
          cluster.members.find(({ service }) => service === 'gateway')?.listening ?? {};
        return { port, httpPort, reload: () => cluster.reload() };
      },
    };
  });
}
