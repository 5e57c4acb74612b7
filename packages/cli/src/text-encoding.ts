/** Files as editors save them: UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252. */
import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Undefined unless its first bytes show it to be UTF-16: by a mark, or by the zeros beside ASCII characters. */
export function wideEncodingOf(start: Buffer): Encoding | undefined {
  const [first, second] = start;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : undefined;
}

/** Without its byte order mark, and with its lines ending in a newline alone. */
export function decodeText(bytes: Buffer): string {
  const encoding = wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  // Outside a stream, Node 20 decodes Windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  return (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, '\n');
}
