/** One GraphQL request, from its text to its answer: through the limits, then in one transaction, then into the metrics. */

import { ANONYMOUS_USER, type Schema, type Steps } from '@syndrdb/model';
import { Cancellation, DatabaseError, type GraphqlAnswer, type GraphqlPayload, hasCode } from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import { printStatement } from '@syndrdb/syndrql';
import {
  type DocumentNode,
  type ExecutionResult,
  execute,
  getOperationAST,
  type OperationDefinitionNode,
} from 'graphql';
import type { Rights } from '../access/rights.ts';
import type { Session } from '../session/session.ts';
import { schemaNamed } from '../statement-context.ts';
import type { Transaction } from '../transaction/transaction.ts';
import { Api } from './api.ts';
import { checkedValue, type Payload, readPayload } from './document.ts';
import { coded, detailsOf, errorsOf, formatError, Refusal, recoded, refusal } from './errors.ts';
import { checkSize, extraCost, pay, type Role, roleOf, timeLimitSeconds } from './limits.ts';
import { type Measure, measure } from './measure.ts';
import { Operation } from './operation.ts';
import { RawJson, writeJson } from './scalars.ts';
import { coerceVariables } from './variables.ts';

/** One fault can repeat in every document of a list. */
const ERRORS_MAX = 100;
const LOGGED_NAME_LENGTH_MAX = 128;

/** It ran, but has no data: whatever it wrote is undone. */
class Failure extends Refusal {}

/** `data` is JSON text, written before the commit so that a mutation whose answer is too large is undone. */
type Outcome = Pick<ExecutionResult, 'errors'> & { readonly data?: string };

class Request {
  readonly #session: Session;
  readonly #cancellation: Cancellation;
  readonly #startMs: number;
  #role: Role = 'Anonymous';
  #size?: Measure;
  #name = '';
  #hasPaid = false;
  #stopTimer?: () => void;

  constructor(session: Session, cancellation: Cancellation) {
    this.#session = session;
    this.#cancellation = cancellation;
    this.#startMs = session.services.host.clock.monotonicMs();
  }

  async answer(text: string): Promise<GraphqlAnswer> {
    let result: Outcome;
    try {
      result = await this.#run(text);
    } catch (thrown) {
      const hasRun = thrown instanceof Failure || this.#cancellation.reason !== undefined;
      result = { data: hasRun ? 'null' : undefined, errors: this.#timeoutErrors() ?? errorsOf(thrown) };
      this.#session.control.abort();
    } finally {
      this.#stopTimer?.();
    }
    const isAnonymous = this.#session.userId === ANONYMOUS_USER;
    const errors = result.errors?.slice(0, ERRORS_MAX).map((error) => formatError(error, isAnonymous));
    this.#report(result, String(errors?.[0].extensions?.code ?? 'success'));
    const failure = (result.data ?? 'null') === 'null' && result.errors ? detailsOf(result.errors[0]) : undefined;
    return {
      data: result.data,
      errors: errors && writeJson(errors),
      failure:
        errors?.[0].extensions?.code === 'AUTHENTICATION_REQUIRED'
          ? failure && { ...failure, code: 'ERR_AUTHENTICATION' }
          : failure,
    };
  }

  get #elapsedMs(): number {
    return this.#session.services.host.clock.monotonicMs() - this.#startMs;
  }

  #timeoutErrors(): ExecutionResult['errors'] {
    const { reason } = this.#cancellation;
    if (reason?.code !== 'ERR_TIMEOUT') return undefined;
    return [
      coded('QUERY_TIMEOUT', reason.message, { extensions: { executionTime: Math.round(this.#elapsedMs) / 1000 } }),
    ];
  }

  async #run(text: string): Promise<Outcome> {
    const [session, cancellation] = [this.#session, this.#cancellation];
    const { control, services } = session;
    const { settings, transactions } = services;
    if (!settings.graphqlEnabled)
      throw new DatabaseError('ERR_INVALID_STATEMENT', 'GraphQL is not enabled: start the server with --graphql');
    control.throwIfAborted();
    if (control.isOpen) {
      const rights = session.rightsIn(await transactions.snapshots.latestCatalog(cancellation));
      const { result, audit } = await this.#attempt(text, await control.transaction(cancellation), rights);
      audit();
      return result;
    }
    // A query writes nothing, so it commits nothing and is never run again for a conflict.
    const { result, audit } = await transactions.runToCommit(control.isolation, cancellation, (transaction) =>
      this.#attempt(text, transaction, session.rightsIn(transaction.catalog)),
    );
    audit();

    return result;
  }

  async #attempt(
    text: string,
    transaction: Transaction,
    rights: Rights,
  ): Promise<{ result: Outcome; audit: () => void }> {
    const [session, cancellation] = [this.#session, this.#cancellation];
    const { services, user, database } = session;
    const schema = schemaNamed({ transaction, rights }, database);
    const isFirst = !this.#hasPaid;
    this.#hasPaid = true;
    this.#role = roleOf(session, rights, schema);
    if (isFirst) this.#startTimer();
    if (isFirst) await pay(1, this.#role, session);
    const pacer = new Pacer(services.host.clock, cancellation);
    const payload = await pacer.finish(readPayload(text));
    const { api, document } = await pacer.finish(this.#prepare(payload, schema, rights));
    const definition = this.#choose(payload, document, api);
    if (isFirst && this.#size) await pay(extraCost(this.#size, this.#role, services.settings), this.#role, session);

    const operation = new Operation({ services, transaction, cancellation, user, rights, database, args: [] });
    const { variables, operationName } = payload;
    const { maxNestingDepth } = services.settings;
    if (pacer.isDue()) await pacer.pause();
    const inputs =
      variables instanceof RawJson
        ? await pacer.finish(coerceVariables(variables.text, definition, document, api.schema, maxNestingDepth))
        : { document, variableValues: checkedValue(variables, 0, maxNestingDepth) as GraphqlPayload['variables'] };
    const result = await execute({
      schema: api.schema,
      ...inputs,
      operationName,
      contextValue: operation,
    });
    cancellation.throwIfCancelled();
    const { data, errors = [] } = result;
    if (data === undefined) throw new Refusal(errors.map((error) => recoded('GRAPHQL_VALIDATION_FAILED', error)));
    const passing = errors.find(({ originalError }) =>
      hasCode(originalError, 'ERR_UNAVAILABLE', 'ERR_SNAPSHOT_TOO_OLD'),
    );
    if (passing) throw passing.originalError;
    if (definition.operation === 'mutation' && errors.length > 0) throw new Failure(errors);
    const audit = (): void => {
      for (const change of operation.schemaChanges)
        services.host.audit.info(
          { event: change.kind, ...session.identity, transaction: session.control.id },
          printStatement(change),
        );
    };
    return { result: { data: operation.write(data), errors: result.errors }, audit };
  }

  #startTimer(): void {
    const { host, settings } = this.#session.services;
    const seconds = timeLimitSeconds(this.#role, settings);
    this.#stopTimer = host.clock.after(seconds * 1000, () =>
      this.#cancellation.cancel(new DatabaseError('ERR_TIMEOUT', `Query execution timeout exceeded (${seconds}s)`)),
    );
  }

  /** A request that would be valid with more rights is denied, rather than told that its fields do not exist. */
  *#prepare({ query }: Payload, schema: Schema, rights: Rights): Steps<{ api: Api; document: DocumentNode }> {
    const { graphqlInt64, maxNestingDepth } = this.#session.services.settings;
    const visible = rights.visiblePart(schema);
    const api = Api.of(schema, visible, graphqlInt64);
    try {
      return { api, document: yield* api.prepare(query, maxNestingDepth) };
    } catch (error) {
      if (visible === schema || !(yield* Api.of(schema, schema, graphqlInt64).accepts(query, maxNestingDepth)))
        throw error;
      // Only the caller's own word for it: the names of hidden bundles stay hidden.
      const field = errorsOf(error)
        .find(({ path }) => path)
        ?.path?.at(-1);
      throw rights.denial(field ? `use the bundle behind '${field}'` : 'use some of the bundles in this request');
    }
  }

  #choose({ operationName, refusesMutations }: Payload, document: DocumentNode, api: Api): OperationDefinitionNode {
    const definition = getOperationAST(document, operationName);
    if (!definition) {
      const message = operationName
        ? `Unknown operation named "${operationName}".`
        : 'Choose one operation with operationName.';
      throw refusal('GRAPHQL_VALIDATION_FAILED', message);
    }
    if (definition.operation === 'subscription')
      throw refusal('GRAPHQL_VALIDATION_FAILED', 'Subscriptions are not supported.');
    if (definition.operation === 'mutation' && refusesMutations)
      throw refusal('METHOD_NOT_ALLOWED', 'A mutation needs POST.');
    this.#name = `${definition.operation} ${definition.name?.value ?? ''}`.trimEnd().slice(0, LOGGED_NAME_LENGTH_MAX);
    this.#size = measure(definition, document, api.schema);
    checkSize(this.#size, this.#role, this.#session.services.settings);
    return definition;
  }

  #report({ errors = [] }: Outcome, outcome: string): void {
    const { identity, services } = this.#session;
    const { host, settings, metrics } = services;
    const [role, durationMs] = [this.#role.toLowerCase(), this.#elapsedMs];
    const entry = { ...identity, role, operation: this.#name };
    const withCode = (code: string): Error | undefined =>
      errors.find((error) => detailsOf(error).code === code)?.originalError;
    const [fault, denial] = [withCode('ERR_INTERNAL'), withCode('ERR_PERMISSION_DENIED')];
    if (fault) host.logger.error({ err: fault }, 'a GraphQL request failed unexpectedly');
    if (denial) host.audit.warn({ event: 'refusal', ...entry }, denial.message);
    if (!settings.enableQueryMonitoring) return;
    metrics.graphql.duration.observe({ role, outcome }, durationMs / 1000);
    if (!this.#size) return;
    const { complexity, depth } = this.#size;
    metrics.graphql.complexity.observe(complexity);
    metrics.graphql.depth.observe(depth);
    if (
      complexity >= settings.graphqlExpensiveComplexity ||
      (settings.slowQueryMs > 0 && durationMs >= settings.slowQueryMs)
    )
      host.logger.warn(
        { ...entry, durationMs: Math.round(durationMs), complexity, depth, outcome },
        'expensive GraphQL query',
      );
  }
}

/** Never fails: whatever goes wrong is part of the answer. */
export function answerGraphql(text: string, session: Session, outer: Cancellation): Promise<GraphqlAnswer> {
  const cancellation = new Cancellation();
  session.running = cancellation;
  const stopListening = outer.onCancel((reason) => cancellation.cancel(reason));
  return new Request(session, cancellation).answer(text).finally(stopListening);
}
