/** Reads the files that settings name, with errors that name the setting. */
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import type { Settings } from './settings/settings.ts';
import { StartupError } from './startup-error.ts';

type FileSetting = Extract<keyof Settings, `${string}File`>;

export interface Certificate {
  readonly cert: Buffer;
  readonly key: Buffer;
}

export function readSettingFile(settings: Settings, name: FileSetting): Buffer {
  if (settings[name] === '') throw new StartupError(`TLS needs the setting ${name}`);
  try {
    return readFileSync(settings[name]);
  } catch (error) {
    throw new StartupError(`cannot read ${name}: ${(error as Error).message}`);
  }
}

export function readCertificate(settings: Settings, certName: FileSetting, keyName: FileSetting): Certificate {
  const certificate = { cert: readSettingFile(settings, certName), key: readSettingFile(settings, keyName) };
  try {
    if (certificate.cert.length === 0 || certificate.key.length === 0) throw new Error('a file is empty');
    createSecureContext(certificate);
  } catch (error) {
    const { message } = error as Error;
    throw new StartupError(`${certName} and ${keyName} must be a certificate and its key, in PEM: ${message}`);
  }
  return certificate;
}
