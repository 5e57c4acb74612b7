/** Works out from a client's first command who it is and how it wants its replies. Any user and password pass. */
import { PRIMARY_DATABASE } from '@syndrdb/model';
import {
  CONNECTION_STRING_FORM,
  type Command,
  DatabaseError,
  ENQ,
  parseConnectionString,
  type WireOptions,
} from '@syndrdb/protocol';
import type { Login } from './session.ts';

const DEFAULT_USER = 'root';
const CONNECTION_STRING_CHARACTERS_MAX = 8192;

export interface Handshake {
  /** An error if the connection string is malformed. */
  readonly login: Login | DatabaseError;
  readonly options: WireOptions;
  readonly endsInSemicolon: boolean;
  /** Lines after the connection string, which a client in line mode may have sent in the same read. */
  readonly nextCommand?: Command;
}

/** For a client that sends no connection string. */
export function defaultLogin(id: string): Login {
  return { id, user: DEFAULT_USER, database: PRIMARY_DATABASE, parameterFormat: 'text' };
}

/** Undefined when the command is not a connection string. */
export function readHandshake(command: Command, id: string): Handshake | undefined {
  const text = command.text.trimStart();
  const lineEnd = text.indexOf('\n');
  const line = (lineEnd < 0 ? [text, ...command.parameters].join(ENQ) : text.slice(0, lineEnd)).trimEnd();
  const parts = parseConnectionString(line.slice(0, CONNECTION_STRING_CHARACTERS_MAX));
  if (!parts) return undefined;

  const { database, user, password, options } = parts;
  const endsInSemicolon = line.endsWith(';');
  if (password === undefined || line.length > CONNECTION_STRING_CHARACTERS_MAX) {
    const hint = `A connection string is ${CONNECTION_STRING_FORM}.`;
    return {
      login: new DatabaseError('ERR_AUTHENTICATION', 'Authentication failed', { hint }),
      options,
      endsInSemicolon,
    };
  }
  const rest = lineEnd < 0 ? '' : text.slice(lineEnd + 1);
  return {
    login: {
      id,
      user: user || DEFAULT_USER,
      database: database || PRIMARY_DATABASE,
      parameterFormat: options.params ?? 'text',
    },
    options,
    endsInSemicolon,
    nextCommand: rest.trim() === '' ? undefined : { text: rest, parameters: command.parameters },
  };
}
