/**
 * Names to addresses, within a time limit. DNS often never answers for a server that is down, as for a stopped container,
 * and that must not delay the way to the others.
 */
import dns from 'node:dns';
import { isIP } from 'node:net';

const STEP_TIMEOUT_MS = 500;

/**
 * One for each configured name at most. The system's lookups cannot be cancelled and share two threads, so a second for
 * a silent name would hold up all others. One that ends too late is kept for the next caller, so a slow resolver works.
 */
const systemLookups = new Map<string, Promise<string[]>>();

async function askDns(name: string): Promise<string[]> {
  const resolver = new dns.promises.Resolver();
  resolver.setServers(dns.getServers());
  const timer = setTimeout(() => resolver.cancel(), STEP_TIMEOUT_MS);
  const answers = await Promise.allSettled([resolver.resolve4(name), resolver.resolve6(name)]);
  clearTimeout(timer);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
}

/** This also knows the hosts file and the search domains. */
function askSystem(name: string): Promise<string[]> {
  const lookup =
    systemLookups.get(name) ??
    dns.promises.lookup(name, { all: true }).then(
      (found) => found.map(({ address }) => address),
      () => [],
    );
  systemLookups.set(name, lookup);
  return new Promise((resolve) => {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      resolve([]);
    }, STEP_TIMEOUT_MS);
    void lookup.then((addresses) => {
      clearTimeout(timer);
      if (!isLate) systemLookups.delete(name);
      resolve(addresses);
    });
  });
}

/** Gives at least one address, or fails. */
export async function resolveHost(name: string): Promise<string[]> {
  if (isIP(name)) return [name];
  const fromDns = await askDns(name);
  const addresses = fromDns.length > 0 ? fromDns : await askSystem(name);
  if (addresses.length === 0) throw new Error(`no address was found for ${name}`);
  return addresses;
}
