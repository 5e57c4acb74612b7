/** Works out from a client's first command who it claims to be, and how it wants its replies. */
import { PRIMARY_DATABASE, ROOT_USER } from '@syndrdb/model';
import {
  CONNECTION_STRING_FORM,
  type Command,
  type DatabaseError,
  ENQ,
  parseConnectionString,
  type WireOptions,
} from '@syndrdb/protocol';
import { authenticationFailed } from './authenticator.ts';
import type { Login } from './session.ts';

const CONNECTION_STRING_CHARACTERS_MAX = 65_536;

export type Claim = Pick<Login, 'user' | 'database' | 'parameterFormat'>;

export interface Handshake {
  /** An error if the connection string is malformed. */
  readonly claim: Claim | DatabaseError;
  readonly password: string;
  readonly options: WireOptions;
  readonly endsInSemicolon: boolean;
  /** Lines after the connection string, which a client in line mode may have sent in the same read. */
  readonly nextCommand?: Command;
}

/** For a client that sends no connection string. */
export const DEFAULT_CLAIM: Claim = { user: ROOT_USER, database: PRIMARY_DATABASE, parameterFormat: 'text' };

export function missingConnectionString(): DatabaseError {
  return authenticationFailed(`The first command must be a connection string: ${CONNECTION_STRING_FORM}.`);
}

/** Undefined when the command is not a connection string. */
export function readHandshake(command: Command): Handshake | undefined {
  const text = command.text.trimStart();
  const lineEnd = text.indexOf('\n');
  const line = (lineEnd < 0 ? [text, ...command.parameters].join(ENQ) : text.slice(0, lineEnd)).trimEnd();
  const parts = parseConnectionString(line.slice(0, CONNECTION_STRING_CHARACTERS_MAX));
  if (!parts) return undefined;

  const { database, user, password, options } = parts;
  const endsInSemicolon = line.endsWith(';');
  if (password === undefined || line.length > CONNECTION_STRING_CHARACTERS_MAX)
    return { claim: missingConnectionString(), password: '', options, endsInSemicolon };
  const rest = lineEnd < 0 ? '' : text.slice(lineEnd + 1);
  return {
    claim: {
      user: user || ROOT_USER,
      database: database || PRIMARY_DATABASE,
      parameterFormat: options.params ?? 'text',
    },
    password,
    options,
    endsInSemicolon,
    nextCommand: rest.trim() === '' ? undefined : { text: rest, parameters: command.parameters },
  };
}
