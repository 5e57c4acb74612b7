/** TLS for clients, and the secret and TLS inside a cluster. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { connect as connectSecurely } from 'node:tls';
import { connect as connectToNats } from 'nats';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasOpenssl, newCertificate } from '../support/certificates.fixture.ts';
import { client } from '../support/clients.fixture.ts';
import { eventually, hasNats, startCluster } from '../support/cluster.fixture.ts';
import { builtCommand, cleanEnvironment, spawnServer, startServer } from '../support/server.fixture.ts';

const settingsFor = ({ certFile, keyFile }) => ({ tlsEnabled: true, tlsCertFile: certFile, tlsKeyFile: keyFile });
const run = (...args) =>
  spawnSync(process.execPath, [builtCommand(), ...args], { encoding: 'utf8', env: cleanEnvironment() });

async function healthOf({ httpPort }, ca) {
  const [response] = await once(
    get({ host: '127.0.0.1', port: httpPort, path: '/healthz', ca, agent: false }),
    'response',
  );
  return response.resume().statusCode;
}

test('a TLS client is told that the server has none', async () => {
  const server = await startServer();
  onTestFinished(() => server.dispose());
  await expect(client(server, { tls: true })).rejects.toThrow('the server does not use TLS; connect with syndrdb://');
});

describe.runIf(hasOpenssl)('TLS', () => {
  test('clients verify the certificate, and SIGHUP renews it on both ports', async () => {
    const [first, second] = [newCertificate(), newCertificate()];
    const server = await spawnServer(settingsFor(first));
    onTestFinished(() => server.dispose());
    const db = await client(server, { tls: { ca: first.ca } });
    expect(await healthOf(server, first.ca)).toBe(200);
    await expect(client(server, { tls: true })).rejects.toThrow('self-signed certificate');
    await expect(client(server, { tls: { ca: first.ca, servername: 'elsewhere' } })).rejects.toThrow('altnames');
    await expect(client(server)).rejects.toThrow('connect with syndrdbs://');
    const shell = ['shell', `syndrdbs://localhost:${server.port}`, '-c', 'PING'];
    expect(run(...shell)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/self-signed certificate.*--tls-ca/),
    });
    expect(run(...shell, '--tls-ca', first.certFile)).toMatchObject({ status: 0, stdout: 'PONG\n' });

    writeFileSync(first.keyFile, 'half written');
    process.kill(server.pid, 'SIGHUP');
    await eventually(() => server.output.stdout).toContain('what was read before stays in use');
    await client(server, { tls: { ca: first.ca } });

    for (const file of ['certFile', 'keyFile']) copyFileSync(second[file], first[file]);
    process.kill(server.pid, 'SIGHUP');
    await eventually(() => server.output.stdout).toContain('the TLS certificate was read again');
    await client(server, { tls: { ca: second.ca } });
    expect([await healthOf(server, second.ca), await db.rows('PING')]).toEqual([200, ['PONG']]);
  });

  test('a key that is missing or of another certificate stops the start', async () => {
    const [first, second] = [newCertificate(), newCertificate()];
    await expect(spawnServer({ tlsEnabled: true })).rejects.toThrow('TLS needs the setting tlsCertFile');
    await expect(spawnServer(settingsFor({ ...first, keyFile: second.keyFile }))).rejects.toThrow(
      'must be a certificate and its key',
    );
  });

  test.runIf(hasNats)('a cluster runs with TLS everywhere, and NATS refuses a caller without the secret', async () => {
    const certificate = newCertificate();
    const { certFile, keyFile, ca } = certificate;
    const inside = { clusterTlsCaFile: certFile, clusterTlsCertFile: certFile, clusterTlsKeyFile: keyFile };
    const cluster = await startCluster({ ...settingsFor(certificate), ...inside }, 2);
    onTestFinished(() => cluster.dispose());
    const db = await client(cluster, { tls: { ca } });
    expect(
      await db.rows(
        'CREATE BUNDLE "b" WITH FIELDS ({"n", INT, true, true}); INSERT INTO b VALUES (1); SELECT n FROM b',
      ),
    ).toEqual([{ n: 1 }]);
    expect(await healthOf(cluster, ca)).toBe(200);

    const grpc = connectSecurely({
      host: '127.0.0.1',
      port: cluster.of('storage-node')[0].listening.port,
      ca,
      ALPNProtocols: ['h2'],
    });
    await once(grpc, 'secureConnect');
    grpc.destroy();
    const { listen } = JSON.parse(readFileSync(join(cluster.dataDir, 'nats-1/nats.conf'), 'utf8'));
    await expect(connectToNats({ servers: listen, tls: { ca: ca.toString() } })).rejects.toThrow(
      'Authorization Violation',
    );
    const service = ['service', 'query-planner', '--nats-servers', listen, '--http-port', '0'];
    const tlsFlags = Object.entries(inside).map(([name, path]) => `--${name}=${path}`);
    expect(run(...service).stderr).toContain('set clusterSecretFile or clusterSecret');
    expect(run(...service, ...tlsFlags, '--cluster-secret', 'x'.repeat(16)).stderr).toContain(
      'NATS refused the cluster secret',
    );
  });
});
