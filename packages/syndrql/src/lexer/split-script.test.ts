import { expect, test } from 'vitest';
import { splitScript } from '../index.ts';

test.each([
  ['', [], true],
  [' -- a comment; only', [], true],
  ['PING;; SELECT \';\', ";" /* ; */ ; -- done', ['PING', 'SELECT \';\', ";"'], true],
  ['PING; SELECT 1 -- more', ['PING', 'SELECT 1'], false],
  ["SELECT 'a;", ["SELECT 'a;"], false],
  ['PING; /* open;', ['PING', '/* open;'], false],
  ['SELECT (#; PING;', ['SELECT (#', 'PING'], true],
  ['create trigger t EXECUTE (a; (b); c); PING;', ['create trigger t EXECUTE (a; (b); c)', 'PING'], true],
  ['CREATE TRIGGER t EXECUTE (a;', ['CREATE TRIGGER t EXECUTE (a;'], false],
  ["GRAPHQL::{ # it's; /*\n a }; PING;", ["GRAPHQL::{ # it's; /*\n a }", 'PING'], true],
  ['graphql::{ a(b: "#;\\"", c: """ " ;\n""") } # "\n;', ['graphql::{ a(b: "#;\\"", c: """ " ;\n""") }'], true],
  ['GRAPHQL::{ a } # not yet;', ['GRAPHQL::{ a }'], false],
  ['GRAPHQL::{ a(b: """;', ['GRAPHQL::{ a(b: """;'], false],
])('%j', (script, texts, complete) => {
  const statements = texts.map((text) => ({ text, offset: script.indexOf(text) }));
  expect(splitScript(script)).toEqual({ statements, complete });
});
