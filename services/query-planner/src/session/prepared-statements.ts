/** A session's prepared statements. Each keeps its syntax tree, and with it its programs, until it is deallocated. */

import { type FieldType, mapInSteps } from '@syndrdb/model';
import { DatabaseError, limitExceeded, type SessionChange } from '@syndrdb/protocol';
import { MEBIBYTE, Pacer, paced, type Settings } from '@syndrdb/runtime';
import {
  type DataStatement,
  type Execute,
  type Expression,
  type Name,
  parseCommand,
  placeholderCount,
  printStatement,
  type StatementOf,
} from '@syndrdb/syndrql';
import { type Argument, convertArgument, describeValue } from '../binder/arguments.ts';
import { settle } from '../binder/operand.ts';
import { bindForRun } from '../binder/run-binding.ts';
import { type BoundValue, bindStatement } from '../binder/statement.ts';
import { bindStandalone } from '../binder/subquery.ts';
import { alreadyExists, LocatedError, notFound, withoutPlace } from '../located-error.ts';
import { ProgramCache } from '../program.ts';
import { messageResult, type Result } from '../results/result.ts';
import type { StatementContext } from '../statement-context.ts';
import { runValue } from '../statements/data.ts';

/** PostgreSQL's limit. */
const PARAMETERS_MAX = 65_535;
/** The text of all of a session's prepared statements; their trees and plans are some tens of times as much. */
const TOTAL_LENGTH_MAX = 16 * MEBIBYTE;

const VALUES = new ProgramCache<Expression, BoundValue>((node, around) => ({
  queries: [],
  expression: settle(bindStandalone('EXECUTE', node, around)),
}));

async function argumentOf(node: Expression, context: StatementContext): Promise<Argument> {
  if (node.kind === 'literal')
    return { value: node.value, type: node.type === 'null' ? undefined : node.type, form: 'value' };
  if (node.kind === 'parameter' && context.args[node.index]) return context.args[node.index];
  const program = await VALUES.get(node, context);
  return { value: await runValue(program, context), type: program.statement.expression.type, form: 'value' };
}

class Prepared {
  readonly name: string;
  readonly statement: DataStatement;
  readonly text: string;
  readonly parameterCount: number;
  readonly planCounts = { generic: 0, custom: 0 };
  /** The declared types, and then those that the statement implies. */
  parameterTypes: readonly string[];
  readonly #declaredTypes: readonly FieldType[];

  /** `source` is the whole PREPARE statement. It is parsed anew, so that no other session shares the tree. */
  constructor(source: string) {
    const [{ name, statement, parameterTypes }] = parseCommand(source) as StatementOf<'prepare'>[];
    this.name = name.text;
    this.statement = statement;
    this.text =
      statement.end > statement.offset && !/^["']/.test(source[statement.offset])
        ? source.slice(statement.offset, statement.end)
        : printStatement(statement);
    this.parameterCount = Math.max(placeholderCount(statement), parameterTypes.length);
    this.parameterTypes = parameterTypes;
    this.#declaredTypes = parameterTypes;
  }

  /** Calls `work` with the arguments of an EXECUTE in place of the command's. */
  async run(
    { name, args: nodes }: Execute,
    context: StatementContext,
    work: (context: StatementContext) => Promise<Result>,
  ): Promise<Result> {
    const given = nodes.length > 0 || this.parameterCount === 0 ? [] : [...context.args];
    const givenCount = given.length + nodes.length;
    if (givenCount !== this.parameterCount) {
      const message = `prepared statement '${this.name}' takes ${this.parameterCount} parameter(s), but got ${givenCount}`;
      throw new LocatedError(name, 'ERR_INVALID_PARAMETER', message);
    }
    const pacer = nodes.length > 0 ? new Pacer(context.services.host.clock, context.cancellation) : undefined;
    for (const node of nodes) {
      given.push(await argumentOf(node, context));
      if (pacer?.isDue()) await pacer.pause();
    }
    try {
      const args = await paced(context.services.host.clock, context.cancellation, () =>
        mapInSteps(given, 'typed', (argument, position) => this.#typed(argument, position)),
      );
      return await work({ ...context, args, planCounts: this.planCounts });
    } catch (error) {
      throw withoutPlace(error);
    }
  }

  #typed(argument: Argument, position: number): Argument {
    const type = this.#declaredTypes[position];
    if (!type) return argument;
    const value = convertArgument(argument, type);
    if (value !== undefined) return { value, type, form: 'value' };
    const described = describeValue(argument.value, argument.form === 'text' ? 'string' : (argument.type ?? 'string'));
    throw new DatabaseError(
      'ERR_TYPE_MISMATCH',
      `type mismatch: parameter $${position + 1} is ${type.toUpperCase()}, but got ${described}`,
    );
  }
}

export class PreparedStatements {
  readonly #statements = new Map<string, Prepared>();
  readonly #settings: Settings;
  readonly #report: (change: SessionChange) => void;
  #totalLength = 0;

  constructor(sources: ReadonlyMap<string, string>, settings: Settings, report: (change: SessionChange) => void) {
    this.#settings = settings;
    this.#report = report;
    for (const source of sources.values()) this.#add(new Prepared(source));
  }

  get(name: Name): Prepared {
    const prepared = this.#statements.get(name.text);
    if (!prepared) throw notFound('prepared statement', name, this.#statements.keys());
    return prepared;
  }

  /** The statement is bound now, so that a wrong name fails here and not at the first EXECUTE. */
  async prepare(node: StatementOf<'prepare'>, commandText: string, context: StatementContext): Promise<Result> {
    const { name, statement, parameterTypes } = node;
    const { maxPreparedStatementsPerSession: limit } = this.#settings;
    if (this.#statements.has(name.text)) throw alreadyExists('prepared statement', name);
    if (this.#statements.size >= limit)
      throw limitExceeded('too many prepared statements', 'maxPreparedStatementsPerSession', limit);
    const source = commandText.slice(node.offset, node.end);
    if (this.#totalLength + source.length > TOTAL_LENGTH_MAX) {
      throw new DatabaseError(
        'ERR_LIMIT_EXCEEDED',
        `the prepared statements of a session can total at most ${TOTAL_LENGTH_MAX} characters`,
      );
    }
    const prepared = await paced(context.services.host.clock, context.cancellation, () => new Prepared(source));
    if (prepared.parameterCount > PARAMETERS_MAX)
      throw new LocatedError(
        name,
        'ERR_LIMIT_EXCEEDED',
        `a prepared statement can have at most ${PARAMETERS_MAX} parameters`,
      );

    const examples = Array.from(
      { length: prepared.parameterCount },
      (_, position): Argument => ({ value: null, type: parameterTypes[position], form: 'value' }),
    );
    const { unit } = await bindForRun((around) => bindStatement(statement, around), examples, context);
    unit.needs.check(context.rights, context.transaction.snapshot.catalog);
    const impliedTypes = new Map(unit.parameters.map((parameter) => [parameter.name, parameter.type]));
    prepared.parameterTypes = examples.map(
      ({ type }, position) => type ?? impliedTypes.get(`$${position + 1}`) ?? 'string',
    );
    this.#add(prepared);
    this.#report({ kind: 'prepared', name: name.text, text: source });
    return messageResult(`Statement '${name.text}' prepared successfully`, {
      statement_name: name.text,
      parameter_count: prepared.parameterCount,
    });
  }

  /** With no name, all of them. */
  deallocate(name?: Name): Result {
    const removed = name ? [this.get(name)] : [...this.#statements.values()];
    for (const prepared of removed) {
      this.#statements.delete(prepared.name);
      this.#totalLength -= prepared.text.length;
      this.#report({ kind: 'deallocated', name: prepared.name });
    }
    return messageResult(
      name ? `Statement '${name.text}' deallocated successfully` : `${removed.length} statement(s) deallocated`,
    );
  }

  describe(): object[] {
    return [...this.#statements.values()].map(({ name, text, parameterTypes, planCounts }) => ({
      name,
      statement: text,
      parameter_types: parameterTypes.map((type) => type.toUpperCase()),
      generic_plans: planCounts.generic,
      custom_plans: planCounts.custom,
    }));
  }

  #add(prepared: Prepared): void {
    this.#statements.set(prepared.name, prepared);
    this.#totalLength += prepared.text.length;
  }
}
