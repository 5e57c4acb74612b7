/** The rule that keeps services apart: only the CLI imports a service, and no relative import leaves its package. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

const WIRING_PACKAGE = join('packages', 'cli');
const SPECIFIER = /\b(?:from|import|import\s*\(|require\s*\()\s*['"]((?:\.\.?|@syndrdb)\/[^'"\n]*)['"]/g;

function foldersIn(root: string, parent: string): string[] {
  if (!existsSync(join(root, parent))) return [];
  return readdirSync(join(root, parent)).map((name) => join(parent, name));
}

function sourcesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.filter((path) => /\.[cm]?[jt]sx?$/.test(path)).map((path) => join(folder, path));
}

/** One line for each import under `root` that breaks the rule. */
export function findImportViolations(root: string): string[] {
  const services = foldersIn(root, 'services');
  const violations: string[] = [];
  for (const folder of [...foldersIn(root, 'packages'), ...services]) {
    for (const file of sourcesIn(join(root, folder, 'src'))) {
      for (const [, specifier] of readFileSync(file, 'utf8').matchAll(SPECIFIER)) {
        const fault = specifier.startsWith('.')
          ? faultOfPath(resolve(root, folder), resolve(dirname(file), specifier))
          : faultOfPackage(folder, specifier.split('/')[1], services);
        if (fault) violations.push(`${relative(root, file)}: '${specifier}' ${fault}`);
      }
    }
  }
  return violations;
}

function faultOfPath(packageFolder: string, target: string): string | undefined {
  return target.startsWith(packageFolder + sep) ? undefined : 'leaves its package';
}

function faultOfPackage(importer: string, name: string, services: readonly string[]): string | undefined {
  if (importer === WIRING_PACKAGE) return undefined;
  if (name === 'cli') return 'would bring in every service';
  const service = join('services', name);
  return services.includes(service) && service !== importer ? 'is a service, which only the CLI may import' : undefined;
}
