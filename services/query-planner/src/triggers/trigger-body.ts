/** A trigger's condition and statements: how they are bound, and how one firing runs them. */
import type { Field, Trigger } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { type CreateTrigger, type Expression, parseCommand, type Raise, type SetNew } from '@syndrdb/syndrql';
import { rowVariableSource, type Surroundings } from '../binder/context.ts';
import type { Names } from '../binder/names.ts';
import { cast, coerceFor, settle } from '../binder/operand.ts';
import { type BoundValue, bindStatement } from '../binder/statement.ts';
import { bindStandalone } from '../binder/subquery.ts';
import { Unit } from '../binder/unit.ts';
import { assign, settableField } from '../binder/write.ts';
import { invalidAt } from '../located-error.ts';
import { ProgramCache } from '../program.ts';
import { discard } from '../results/result.ts';
import type { Firing, StatementContext } from '../statement-context.ts';
import { runDataStatement, runValue } from '../statements/data.ts';
import { type Change, storable } from '../writing/bundle-writer.ts';
import { bindUpsert } from '../writing/upsert.ts';

const DEFINITIONS = new WeakMap<Trigger, CreateTrigger>();

export function definitionOf(trigger: Trigger): CreateTrigger {
  const definition = DEFINITIONS.get(trigger) ?? (parseCommand(trigger.definition.text)[0] as CreateTrigger);
  DEFINITIONS.set(trigger, definition);
  return definition;
}

/** NEW and OLD are documents in a document trigger and bundles in a statement trigger, where an event gives them. */
function surroundings({ bundle, events, level }: CreateTrigger, unit: Unit, names: Names): Surroundings {
  const target = names.bundle(bundle);
  const has = { NEW: events.some((event) => event !== 'delete'), OLD: events.some((event) => event !== 'insert') };
  const variables = (['NEW', 'OLD'] as const).filter((name) => has[name]);
  if (level === 'statement') return { unit, names, suppliedBundles: new Map(variables.map((name) => [name, target])) };
  return {
    unit,
    names,
    rowVariables: new Map(variables.map((name) => [name, rowVariableSource({ unit, names }, name, name, target)])),
  };
}

export function surroundingsFor(trigger: Trigger): Firing['surroundings'] {
  return (unit: Unit, names: Names) => surroundings(definitionOf(trigger), unit, names);
}

function bindCondition(node: Expression, around: Surroundings): BoundValue {
  return { queries: [], expression: coerceFor('WHEN', bindStandalone('WHEN', node, around), 'bool', node) };
}

function bindRaise({ message }: Raise, around: Surroundings): BoundValue {
  return { queries: [], expression: cast(settle(bindStandalone('RAISE', message, around)), 'string', 'explicit') };
}

function bindSetNew(node: SetNew, around: Surroundings): BoundValue & { readonly field: Field } {
  const source = around.rowVariables?.get('NEW');
  if (!source?.bundle) throw invalidAt(node.field, 'SET NEW needs a trigger on INSERT or UPDATE');
  const target = around.names.bundle({ text: around.names.nameOf(source.bundle), offset: node.field.offset });
  const field = settableField(node.field, target, around);
  return { queries: [], ...assign(field, bindStandalone('SET NEW', node.value, around)) };
}

/** Binds every part, for its errors and so that `names` learns what the trigger uses. */
export function checkTrigger(definition: CreateTrigger, names: Names): void {
  const around = (): Surroundings => surroundings(definition, new Unit(), names);
  if (definition.when) bindCondition(definition.when, around());
  for (const statement of definition.body) {
    if (statement.kind === 'raise') bindRaise(statement, around());
    else if (statement.kind === 'setNew') bindSetNew(statement, around());
    else bindStatement(statement, around());
    if (statement.kind === 'insert') bindUpsert(statement, around());
  }
}

const CONDITIONS = new ProgramCache(bindCondition);
const RAISES = new ProgramCache(bindRaise);
const ASSIGNMENTS = new ProgramCache(bindSetNew);

/** `context` carries the firing. SET NEW alters `change.after`. */
export async function runTrigger(trigger: Trigger, context: StatementContext, change?: Change): Promise<void> {
  const { when, body } = definitionOf(trigger);
  if (when && (await runValue(await CONDITIONS.get(when, context), context)) !== true) return;
  const { triggerMaxDepth } = context.services.settings;
  if ((context.firing?.depth ?? 0) > triggerMaxDepth) throw new CascadeTooDeep(trigger, triggerMaxDepth);
  for (const statement of body) {
    if (statement.kind === 'raise') {
      const message = await runValue(await RAISES.get(statement, context), context);
      throw new DatabaseError('ERR_TRIGGER', `trigger '${trigger.name}' failed: ${message}`);
    }
    if (statement.kind !== 'setNew') await discard(await runDataStatement(statement, context));
    else if (change?.after) {
      const program = await ASSIGNMENTS.get(statement, context);
      const { field, expression } = program.statement;
      change.after[field.id] = storable(field, await runValue(program, context), expression.type);
    }
  }
}

/** The one failure of an AFTER trigger that aborts the whole statement. */
export class CascadeTooDeep extends DatabaseError {
  constructor(trigger: Trigger, limit: number) {
    super(
      'ERR_TRIGGER',
      `trigger recursion: '${trigger.name}' passed the maximum cascade depth, triggerMaxDepth = ${limit}`,
    );
  }
}
