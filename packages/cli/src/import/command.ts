/** `syndrdb import`: reads the whole input once to learn its columns, and only then changes anything. */
import { appendFileSync, statSync, writeFileSync } from 'node:fs';
import { withConnection } from '../connecting.ts';
import { counted } from '../output/text.ts';
import { INTERRUPTED_EXIT_CODE, report } from '../tool.ts';
import { csvSource } from './csv-source.ts';
import { Input } from './input.ts';
import { jsonSource } from './json-source.ts';
import { Loader, type Reject } from './loader.ts';
import type { ImportOptions } from './options.ts';
import { ProgressBar } from './progress-bar.ts';
import type { Source } from './source.ts';
import { prepareTarget } from './target.ts';

const SAMPLE_CHARACTERS = 200_000;
/** Western words have an accent here and there; other scripts, read as Windows-1252, are runs of them and of signs. */
const NOT_WESTERN = /([^\0-\x7f\s])(?!\1)[^\0-\x7f\s]{4,}/;

function announceCodePage({ name }: Input, sample: string): void {
  const garbled = NOT_WESTERN.exec(sample)?.[0].slice(0, 20);
  if (garbled)
    throw new Error(
      `${name} is not UTF-8, and as Windows-1252 it holds '${garbled}': give its code page, as in --encoding windows-1251`,
    );
  report(`Reading ${name} as Windows-1252, since it is not UTF-8; --encoding names another code page`);
}

async function openSource(input: Input, options: ImportOptions): Promise<Source> {
  let sample = '';
  for await (const text of input.text()) {
    sample += text;
    if (sample.length > SAMPLE_CHARACTERS) break;
  }
  if (sample.trim() === '') throw new Error(`${input.name} is empty`);
  if (input.encoding === 'windows-1252' && !options.encoding) announceCodePage(input, sample);
  const isJson = options.format ? options.format.endsWith('json') : /^\s*(?:\{|\[\s*[{\]])/.test(sample);
  return isJson ? jsonSource(input, sample) : csvSource(input, sample, options);
}

/** A resumed import adds to its file of rejects, and any other starts it anew. */
function rejecterFor(input: Input, source: Source, { rejects, skip }: ImportOptions, progress: ProgressBar): Reject {
  if (rejects !== undefined) {
    const [kept, read] = [rejects, input.name].map((path) => statSync(path, { throwIfNoEntry: false }));
    if (kept && kept.ino === read?.ino && kept.dev === read.dev)
      throw new Error('--rejects cannot be the file to import');
    if (!kept || skip === 0) writeFileSync(rejects, source.heading);
  }
  return ({ line, text }, cause) => {
    const message = `${input.name}: line ${line}, ${cause}`;
    if (rejects === undefined) throw new Error(message);
    appendFileSync(rejects, `${text}\n`);
    progress.clear();
    report(`rejected: ${message}`);
  };
}

function explainStop(
  { loadedCount, rejectedCount, unknownCount }: Loader,
  { skip, bundle, rejects }: ImportOptions,
): void {
  const doneCount = skip + loadedCount + rejectedCount;
  report(`Loaded ${counted(loadedCount, 'row')} into '${bundle}' before that.`);
  if (unknownCount > 0) {
    report(`The next ${counted(unknownCount, 'row')} may be loaded too, all or none: count the documents to see.`);
    report(
      `To resume, run it again with --skip ${doneCount + unknownCount} if they are, and --skip ${doneCount} if not.`,
    );
  } else
    report(
      `To resume, run it again with --skip ${doneCount}.${rejects ? '' : ' With --rejects FILE it carries on past bad rows.'}`,
    );
}

export async function runImport(
  url: string | undefined,
  file: string | undefined,
  options: ImportOptions,
): Promise<number> {
  let loader: Loader | undefined;
  // The batch on its way is let finish, so that the count is exact.
  process.on('SIGINT', () => {
    if (!loader || loader.isStopped) process.exit(INTERRUPTED_EXIT_CODE);
    loader.isStopped = true;
  });
  const input = await Input.open(file, options.encoding);
  const source = await openSource(input, options);
  const progress = new ProgressBar(input);
  const reject = rejecterFor(input, source, options, progress);
  return withConnection(url, options, async (db) => {
    const mappings = await prepareTarget(db, source, options, progress).finally(() => progress.clear());
    const running = new Loader(db, options.bundle, source, mappings, reject);
    loader = running;
    try {
      await running
        .load(options.skip, () => progress.show(counted(running.loadedCount, 'row')))
        .finally(() => progress.clear());
      if (running.isStopped) throw new Error('interrupted');
    } catch (error) {
      report(`error: ${(error as Error).message}`);
      explainStop(running, options);
      return running.isStopped ? INTERRUPTED_EXIT_CODE : 1;
    }
    const rest =
      running.rejectedCount > 0 ? `, and kept ${counted(running.rejectedCount, 'bad row')} in ${options.rejects}` : '';
    report(`Imported ${counted(running.loadedCount, 'row')} into '${options.bundle}'${rest}`);
    return 0;
  });
}
