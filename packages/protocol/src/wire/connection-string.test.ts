import { expect, test } from 'vitest';
import { formatConnectionString, parseConnectionString } from './connection-string.ts';

test.each([
  [' syndrdb://h:1:d:u:p;\n', { host: 'h', port: '1', database: 'd', user: 'u', password: 'p' }, {}],
  ['syndrdb://[::1]:1:d:u:a:b:c', { host: '::1', database: 'd', password: 'a:b:c' }, {}],
  ['syndrdb://h:1:d:u:a:b:pipeline=true&compress=zstd', { password: 'a:b' }, { pipeline: 'true', compress: 'zstd' }],
  ['syndrdb://h:1:d:u::params=json,streaming=chunked;', { password: '' }, { params: 'json', streaming: 'chunked' }],
  ['syndrdb://h:1:d:u:p:pipeline=true,colour=red', { password: 'p:pipeline=true,colour=red' }, {}],
  ['syndrdb://h:1:d:u:pipeline=true', { password: 'pipeline=true' }, {}],
  ['syndrdb://h:1', { port: '1', database: undefined, password: undefined }, {}],
])('parses %j', (text, parts, options) => {
  expect(parseConnectionString(text)).toMatchObject(parts);
  expect(parseConnectionString(text).options).toEqual(options);
});

test('other text is not a connection string', () => {
  expect(parseConnectionString('SELECT 1')).toBeUndefined();
});

test('a password that looks like options survives formatting', () => {
  const parts = {
    host: '::1',
    port: '1',
    database: 'd',
    user: 'u',
    password: 'a:pipeline=true;',
    options: { params: 'json' },
  };
  expect(parseConnectionString(formatConnectionString(parts))).toEqual({ ...parts, isSecure: false });
});
