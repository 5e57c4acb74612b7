/** The text to import. It is read more than once, so a pipe is first copied to a temporary file. */
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline as connectStreams } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { wideEncodingOf } from '../text-encoding.ts';

const NOT_ASCII = /[^\0-\x7f\ufffd]/g;

async function keepPipe(pipe: NodeJS.ReadableStream): Promise<string> {
  const directory = mkdtempSync(join(tmpdir(), 'syndrdb-import-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  await pipeline(pipe, createWriteStream(join(directory, 'input')));
  return join(directory, 'input');
}

export class Input {
  /** For messages. */
  readonly name: string;
  encoding = 'utf-8';
  /** How far the latest reading has come, from 0 to 1. */
  progress = 0;
  readonly #path: string;
  readonly #size: number;
  readonly #isGzipped: boolean;

  private constructor(name: string, path: string, size: number, isGzipped: boolean) {
    this.name = name;
    this.#path = path;
    this.#size = size;
    this.#isGzipped = isGzipped;
  }

  static async open(file: string | undefined, encoding: string | undefined): Promise<Input> {
    if (file === undefined && process.stdin.isTTY) throw new Error('name the file to import, or pipe it in');
    const isStdin = file === undefined || file === '-';
    const found = isStdin ? undefined : await stat(file);
    if (found?.isDirectory()) throw new Error(`${file} is a directory`);
    const path = isStdin
      ? await keepPipe(process.stdin)
      : found?.isFile()
        ? file
        : await keepPipe(createReadStream(file));
    const magic = (await buffer(createReadStream(path, { end: 3 }))).toString('hex');
    const input = new Input(isStdin ? 'stdin' : file, path, (await stat(path)).size, magic.startsWith('1f8b'));
    if (magic === '504b0304' || magic === 'd0cf11e0')
      throw new Error(`${input.name} is a workbook or a zip archive: save it as CSV`);
    input.encoding = encoding ?? (await input.#detectEncoding());
    return input;
  }

  /** Without a byte order mark. */
  async *text(): AsyncIterable<string> {
    const decoder = new TextDecoder(this.encoding, { fatal: true });
    try {
      for await (const bytes of this.#bytes()) yield decoder.decode(bytes, { stream: true });
      yield decoder.decode();
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new Error(`${this.name} is not all ${this.encoding} text: mend it, or name its encoding with --encoding`);
    }
  }

  async *#bytes(): AsyncIterable<Buffer> {
    const file = createReadStream(this.#path);
    try {
      // A failure of either stream reaches the loop.
      for await (const bytes of this.#isGzipped ? connectStreams(file, createGunzip(), () => undefined) : file) {
        this.progress = file.bytesRead / this.#size;
        yield bytes;
      }
    } catch (error) {
      throw new Error(`cannot read ${this.name}: ${(error as Error).message}`);
    }
  }

  /** Text in a code page is almost never valid UTF-8 beyond ASCII, so a file with much that is, is UTF-8 with damage. */
  async #detectEncoding(): Promise<string> {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    let balance: number | undefined;
    for await (const bytes of this.#bytes()) {
      const wide = balance === undefined && wideEncodingOf(bytes);
      if (wide) return wide;
      const text = decoder.decode(bytes, { stream: true });
      const replaced = text.split('\ufffd').length - bytes.toString('latin1').split('\xef\xbf\xbd').length;
      balance = (balance ?? 0) + (text.match(NOT_ASCII)?.length ?? 0) - replaced;
    }
    return (balance ?? 0) - decoder.decode().length < 0 ? 'windows-1252' : 'utf-8';
  }
}
