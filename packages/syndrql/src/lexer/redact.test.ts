import { expect, test } from 'vitest';
import { errorOf } from '../syntax.fixture.ts';
import { redact } from './redact.ts';

test.each([
  ['CREATE USER "kim" WITH PASSWORD "hunter2"', 'CREATE USER "kim" [redacted]'],
  ['create /* ; */ user if not exists kim hunter2', 'create /* ; */ user if not exists kim [redacted]'],
  ["SELECT 1; ALTER USER kim SET PASSWORD = 'hun'ter2'; SELECT 2", 'SELECT 1; ALTER USER kim [redacted]'],
  ['CREAT USER kim PASSWORD "hunter2"', 'CREAT USER kim PASSWORD [redacted]'],
  ["UPDATE user SET password = 'hunter2'", 'UPDATE user SET password [redacted]'],
  ['syndrdb://host:1776:primary:kim:hunter2', 'syndrdb:// [redacted]'],
  ["SELECT password FROM user WHERE note = 'PASSWORD'", "SELECT password FROM user WHERE note = 'PASSWORD'"],
  [`SELECT '${'x'.repeat(5000)}'`, `SELECT '${'x'.repeat(1992)}…`],
])('%.60s', (text, shown) => expect(redact(text)).toBe(shown));

test.each([
  'CREATE USER kim "hunter2"',
  'CREATE USER kim PASSWORD hunter2',
  "CREATE USER kim PASSWORD 'a'hunter2'",
  "CREATE USER kim PASSWORD 'a';hunter2'",
  'UPDATE USER "kim" SET PASSWORD "hunter2"',
  'UPDATE USER kim SET PASSWORD = 2hunter',
])('the error in %s does not repeat the password', (text) => {
  expect(errorOf(text).code).toBe('ERR_SYNTAX');
  expect(JSON.stringify(errorOf(text))).not.toContain('hunter');
});
