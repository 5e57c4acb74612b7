/** Settings that are allowed, but that the operator should hear about. */
import { SETTINGS, type SettingName, type Settings } from '@syndrdb/runtime';

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/i;

export function inertWarnings(given: Iterable<SettingName>): string[] {
  const inert = [...given].filter((name) => SETTINGS[name].isInert);
  return inert.map((name) => `the setting ${name} has no effect in this engine. ${SETTINGS[name].description}`);
}

/** For a process that takes clients. */
export function exposureWarnings({ host, authEnabled, tlsEnabled, tlsCertFile, tlsKeyFile }: Settings): string[] {
  const warnings: string[] = [];
  if (!authEnabled && !LOOPBACK.test(host))
    warnings.push(
      `WARNING: LISTENING ON ${host} WITHOUT AUTHENTICATION. Anyone who can reach it can read, change and delete everything. Add --auth.`,
    );
  if (!tlsEnabled && (tlsCertFile || tlsKeyFile))
    warnings.push(
      'tlsCertFile and tlsKeyFile have no effect without tlsEnabled: clients are served in plain text. Add --tls-enabled.',
    );
  return warnings;
}
