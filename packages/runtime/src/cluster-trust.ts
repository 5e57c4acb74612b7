/** How the processes of a cluster know each other: a shared secret, and if wanted, certificates from one authority. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { readCertificate, readSettingFile } from './certificates.ts';
import type { Settings } from './settings/settings.ts';
import { StartupError } from './startup-error.ts';

/** It goes into the configuration and the URLs of NATS, where these need no escaping. */
const SECRET = /^[\w-]{16,256}$/;

export interface ClusterTrust {
  readonly secret: string;
  readonly tls?: { readonly ca: Buffer; readonly cert: Buffer; readonly key: Buffer };
}

export function readClusterTrust(settings: Settings): ClusterTrust {
  const { clusterSecret, clusterSecretFile, clusterTlsCaFile, clusterTlsCertFile, clusterTlsKeyFile } = settings;
  const secret =
    clusterSecret || (clusterSecretFile && readSettingFile(settings, 'clusterSecretFile').toString().trim());
  if (!SECRET.test(secret)) {
    throw new StartupError(
      'set clusterSecretFile or clusterSecret to what all of the cluster shares: 16 to 256 letters, digits, _ and -, as from `openssl rand -hex 32`',
    );
  }
  if (!clusterTlsCaFile && !clusterTlsCertFile && !clusterTlsKeyFile) return { secret };
  const certificate = readCertificate(settings, 'clusterTlsCertFile', 'clusterTlsKeyFile');
  return { secret, tls: { ...certificate, ca: readSettingFile(settings, 'clusterTlsCaFile') } };
}

/** Takes the same time however much of it is right. */
export function isSameSecret(given: string | Buffer, secret: string): boolean {
  const digestOf = (text: string | Buffer): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digestOf(given), digestOf(secret));
}
