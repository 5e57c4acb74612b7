/** Keeps the syntax trees of recent commands. Programs hang on those trees, so this is also the plan cache. */
import { DatabaseError } from '@syndrdb/protocol';
import { MEBIBYTE, type Settings } from '@syndrdb/runtime';
import { parseCommand, placeholderCount, type Statement } from '@syndrdb/syndrql';
import { LRUCache } from 'lru-cache';

/** A longer command is a bulk load or a generated list, and will not come again. */
const CACHED_COMMAND_LENGTH_MAX = 32 * 1024;
const CACHED_LENGTH_MAX = 4 * MEBIBYTE;

/** If not, the command's tree is its reader's alone. */
export function isCached(text: string): boolean {
  return text.length <= CACHED_COMMAND_LENGTH_MAX;
}

function passesParametersOn(statement: Statement): boolean {
  return statement.kind === 'explain'
    ? passesParametersOn(statement.statement)
    : statement.kind === 'execute' && statement.args.length === 0;
}

export class ParsedCommand {
  readonly statements: readonly Statement[];
  #placeholderCount?: number;

  constructor(statements: readonly Statement[]) {
    this.statements = statements;
  }

  /** Refuses values that nothing would use. An EXECUTE without arguments takes them all, and counts them itself. */
  checkParameterCount(given: number): void {
    if (given === 0) return;
    this.#placeholderCount ??= placeholderCount(this.statements);
    if (given <= this.#placeholderCount || this.statements.some(passesParametersOn)) return;
    throw new DatabaseError(
      'ERR_INVALID_PARAMETER',
      `the command takes ${this.#placeholderCount} parameter(s), but ${given} were sent`,
    );
  }
}

export class CommandCache {
  readonly #settings: Settings;
  readonly #commands: LRUCache<string, ParsedCommand>;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#commands = new LRUCache({
      max: settings.planCacheCapacity,
      maxSize: CACHED_LENGTH_MAX,
      sizeCalculation: (_, text) => text.length + 1,
    });
  }

  get size(): number {
    return this.#commands.size;
  }

  parse(text: string): ParsedCommand {
    const isCacheable = isCached(text);
    let command = isCacheable ? this.#commands.get(text) : undefined;
    if (!command) {
      command = new ParsedCommand(parseCommand(text, { maxNestingDepth: this.#settings.maxNestingDepth }));
      if (isCacheable) this.#commands.set(text, command);
    }
    return command;
  }
}
