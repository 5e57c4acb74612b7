/** The console's files. They hold no data, so they need no login; the page asks for one before it calls the API. */
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';

/** The build puts this module in dist/chunks, and the console beside that. */
const FOLDER = new URL('../console/', import.meta.url);
const FILES = [
  ['/', 'index.html', 'text/html'],
  ['/console/main.js', 'main.js', 'text/javascript'],
  ['/console/style.css', 'style.css', 'text/css'],
  ['/console/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // With no policy allowed, the browser refuses to turn any string into markup.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-cache',
};

async function load(name: string): Promise<{ bytes: Buffer; etag: string }> {
  const bytes = await readFile(new URL(name, FOLDER));
  return { bytes, etag: `"${createHash('sha256').update(bytes).digest('base64url')}"` };
}

export function addConsoleRoutes(app: FastifyInstance): void {
  for (const [path, name, type] of FILES) {
    let file: Awaited<ReturnType<typeof load>> | undefined;
    app.get(path, async (request, reply) => {
      file ??= await load(name).catch(() => undefined);
      if (!file) return reply.code(404).send('this build has no console: run `npm run build`\n');
      reply.headers({ ...HEADERS, etag: file.etag });
      if (request.headers['if-none-match'] === file.etag) return reply.code(304).send();
      return reply.type(`${type}; charset=utf-8`).send(file.bytes);
    });
  }
}
