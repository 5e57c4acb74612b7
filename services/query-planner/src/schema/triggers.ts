/** Making, switching and dropping triggers. They are part of their bundle's record, so each change is one to its schema. */
import type { BundleRecord, Trigger } from '@syndrdb/model';
import { limitExceeded } from '@syndrdb/protocol';
import { type DropTrigger, type Name, printStatement, type StatementOf, type SwitchTrigger } from '@syndrdb/syndrql';
import { Unit } from '../binder/unit.ts';
import { alreadyExists, invalidAt, notFound } from '../located-error.ts';
import { messageResult, type Result } from '../results/result.ts';
import { checkedNames } from '../statement-context.ts';
import { checkTrigger, definitionOf } from '../triggers/trigger-body.ts';
import { checkNameLength, type SchemaEditor } from './schema-editor.ts';

const DEFAULT_PRIORITY = 1000;
const BODY_LENGTH_MAX = 65_536;

function triggerResult(name: Name, bundle: BundleRecord, outcome: string): Result {
  return messageResult(`Trigger '${name.text}' ${outcome} on bundle '${bundle.name}'`, {
    trigger_name: name.text,
    bundle_name: bundle.name,
  });
}

function triggerNamed(bundle: BundleRecord, name: Name): Trigger {
  const trigger = bundle.triggers.find((candidate) => candidate.name === name.text);
  if (!trigger)
    throw notFound(
      'trigger',
      name,
      bundle.triggers.map((candidate) => candidate.name),
      ` on bundle '${bundle.name}'`,
    );
  return trigger;
}

export async function createTrigger(statement: StatementOf<'createTrigger'>, editor: SchemaEditor): Promise<Result> {
  const { name, timing, events, level, priority = DEFAULT_PRIORITY, body } = statement;
  const bundle = editor.bundle(statement.bundle);
  checkNameLength('trigger', name);
  if (bundle.triggers.some((trigger) => trigger.name === name.text)) {
    if (statement.ifNotExists) return triggerResult(name, bundle, 'already exists');
    throw alreadyExists('trigger', name, ` on bundle '${bundle.name}'`);
  }
  const { triggerMaxPerBundle } = editor.context.services.settings;
  if (bundle.triggers.length >= triggerMaxPerBundle) {
    throw limitExceeded(
      `bundle '${bundle.name}' would have too many triggers`,
      'triggerMaxPerBundle',
      triggerMaxPerBundle,
    );
  }
  if (body[body.length - 1].end - body[0].offset > BODY_LENGTH_MAX) {
    throw invalidAt(body[0], `a trigger body can be at most ${BODY_LENGTH_MAX} characters long`);
  }
  const names = checkedNames(editor.context, new Unit());
  checkTrigger(statement, names);
  const definition = { text: printStatement(statement), bindings: names.bindings() };
  const trigger: Trigger = {
    name: name.text,
    timing,
    events,
    level,
    priority,
    enabled: true,
    createdBy: editor.context.user,
    definition,
  };
  // What is stored is the printed text, so that is what has to bind.
  checkTrigger(definitionOf(trigger), names);
  await editor.save({ ...bundle, triggers: [...bundle.triggers, trigger] });
  return triggerResult(name, bundle, 'created successfully');
}

export async function dropTrigger(
  { name, ifExists, bundle: bundleName }: DropTrigger,
  editor: SchemaEditor,
): Promise<Result> {
  const bundle = editor.bundle(bundleName);
  if (ifExists && !bundle.triggers.some((trigger) => trigger.name === name.text))
    return triggerResult(name, bundle, 'does not exist');
  const dropped = triggerNamed(bundle, name);
  await editor.save({ ...bundle, triggers: bundle.triggers.filter((trigger) => trigger !== dropped) });
  return triggerResult(name, bundle, 'dropped successfully');
}

export async function switchTrigger(
  { name, enabled, bundle: bundleName }: SwitchTrigger,
  editor: SchemaEditor,
): Promise<Result> {
  const bundle = editor.bundle(bundleName);
  const switched = triggerNamed(bundle, name);
  await editor.save({
    ...bundle,
    triggers: bundle.triggers.map((trigger) => (trigger === switched ? { ...trigger, enabled } : trigger)),
  });
  return triggerResult(name, bundle, enabled ? 'enabled' : 'disabled');
}
