/** Which triggers fire for a change, in what order, and what their failure does to the statement. */
import type { BundleRecord, Trigger, TriggerEvent } from '@syndrdb/model';
import { Cancellation, DatabaseError, hasCode } from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import { withoutValues } from '../access/withheld-values.ts';
import { withoutPlace } from '../located-error.ts';
import type { Supplied } from '../reading/reader.ts';
import { clientRightsIn, type StatementContext } from '../statement-context.ts';
import type { Change } from '../writing/bundle-writer.ts';
import { CascadeTooDeep, runTrigger, surroundingsFor } from './trigger-body.ts';

function eventOf({ before, after }: Change): TriggerEvent {
  return before ? (after ? 'update' : 'delete') : 'insert';
}

/** By priority, and then in order of creation. */
export function triggersOf(
  { services: { settings }, firing }: StatementContext,
  { triggers }: BundleRecord,
): readonly Trigger[] {
  if (triggers.length === 0 || !settings.triggersEnabled) return [];
  return triggers
    .filter((trigger) => trigger.enabled && (settings.triggerAllowRecursion || trigger !== firing?.trigger))
    .sort((left, right) => left.priority - right.priority);
}

async function fire(outer: StatementContext, trigger: Trigger, change?: Change, supplied?: Supplied): Promise<void> {
  const { host, settings } = outer.services;
  const cancellation = new Cancellation();
  const stopListening = outer.cancellation.onCancel((reason) => cancellation.cancel(reason));
  const stopTimer = host.clock.after(settings.triggerTimeoutMs, () =>
    cancellation.cancel(
      new DatabaseError(
        'ERR_TRIGGER',
        `trigger '${trigger.name}' timed out: the limit is triggerTimeoutMs = ${settings.triggerTimeoutMs}`,
      ),
    ),
  );
  const context: StatementContext = {
    services: outer.services,
    transaction: outer.transaction,
    database: outer.database,
    observer: outer.observer,
    user: trigger.createdBy,
    rights: outer.rights.ofCreator(trigger.createdBy),
    cancellation,
    args: [],
    rows: { NEW: change?.after, OLD: change?.before },
    firing: {
      trigger,
      depth: (outer.firing?.depth ?? 0) + 1,
      clientRights: clientRightsIn(outer),
      supplied,
      surroundings: surroundingsFor(trigger),
    },
  };
  try {
    await runTrigger(trigger, context, change);
  } catch (error) {
    throw withoutPlace(error);
  } finally {
    stopTimer();
    stopListening();
  }
}

export async function fireBefore(context: StatementContext, bundle: BundleRecord, change: Change): Promise<void> {
  for (const trigger of triggersOf(context, bundle)) {
    if (trigger.timing !== 'before' || !trigger.events.includes(eventOf(change))) continue;
    try {
      await fire(context, trigger, change);
    } catch (error) {
      const rights = clientRightsIn(context);
      const { databaseId } = bundle;
      const mayReadAll = trigger.definition.bindings.every(({ id }) =>
        rights.has('read', { databaseId, objectId: id }),
      );
      throw mayReadAll ? error : withoutValues(error);
    }
  }
}

/** A failure of the trigger itself undoes only its own writes. One of the server's says nothing about the trigger. */
async function fireForgivingly(
  context: StatementContext,
  trigger: Trigger,
  change?: Change,
  supplied?: Supplied,
): Promise<void> {
  const { transaction, services, cancellation } = context;
  const savepoint = transaction.savepoint();
  try {
    await fire(context, trigger, change, supplied);
  } catch (error) {
    cancellation.throwIfCancelled();
    const isOwnFailure = error instanceof DatabaseError && !(error instanceof CascadeTooDeep);
    if (
      !isOwnFailure ||
      hasCode(
        error,
        'ERR_UNAVAILABLE',
        'ERR_SNAPSHOT_TOO_OLD',
        'ERR_DISK_FULL',
        'ERR_DATA_DAMAGED',
        'ERR_INDEX_INVALID',
      )
    )
      throw error;
    transaction.rollBackTo(savepoint);
    services.metrics.triggerFailures.inc();
    services.host.logger.warn(
      { trigger: trigger.name, database: context.database, error: (error as Error).message },
      'an AFTER trigger failed and was undone',
    );
  }
}

export async function fireAfter(
  context: StatementContext,
  bundle: BundleRecord,
  changes: readonly Change[],
): Promise<void> {
  const triggers = triggersOf(context, bundle).filter(({ timing }) => timing === 'after');
  const pacer = new Pacer(context.services.host.clock, context.cancellation);
  for (const change of changes) {
    for (const trigger of triggers) {
      if (trigger.level === 'document' && trigger.events.includes(eventOf(change)))
        await fireForgivingly(context, trigger, change);
    }
    if (pacer.isDue()) await pacer.pause();
  }
  for (const trigger of triggers.filter(({ level }) => level === 'statement')) {
    const own = changes.filter((change) => trigger.events.includes(eventOf(change)));
    const supplied = {
      NEW: own.flatMap(({ after }) => (after ? [after] : [])),
      OLD: own.flatMap(({ before }) => (before ? [before] : [])),
    };
    if (own.length > 0) await fireForgivingly(context, trigger, undefined, supplied);
  }
}
