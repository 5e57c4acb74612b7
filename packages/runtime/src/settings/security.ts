import { integer, marked, optionalText, toggle } from './setting.ts';

export const SECURITY_SETTINGS = {
  authEnabled: marked(
    { flag: '--auth' },
    toggle(false, 'Whether clients must log in, and have only the rights granted to them.'),
  ),
  rootPassword: marked(
    { isSecret: true },
    optionalText('Password for `root`, used only to create it; if unset, a random one is printed once.'),
  ),
  loginTimeoutSeconds: integer(10, 1, 3600, 'How long a client may take over its TLS handshake, and over its login.'),
  maxLoginSizeKB: integer(8, 1, 64, 'Largest command before login.'),
  maxFailedLogins: integer(5, 1, 1000, 'Failed logins within an hour that lock a user out from one address.'),
  lockoutSeconds: integer(900, 1, 86_400, 'How long a lockout lasts.'),
  httpTokenSeconds: integer(43_200, 1, 31_536_000, 'How long a token from `/login` lasts.'),
  httpAllowedOrigins: optionalText(
    'Web origins whose pages may call the HTTP API, separated by commas; `*` means all.',
  ),
  httpAllowedHosts: optionalText(
    'Host names by which the HTTP API may be called without a login, separated by commas.',
  ),
  tlsEnabled: toggle(false, 'Whether `port` and `httpPort` speak TLS.'),
  tlsCertFile: optionalText('Certificate chain, in PEM. It and the key are read again on SIGHUP.'),
  tlsKeyFile: optionalText("The certificate's private key, in PEM."),
};
