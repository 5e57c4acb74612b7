/** Views and triggers are stored as text. These checks keep a schema change from pulling anything out from under them. */
import type { NameBinding, Schema, StoredText } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import type { Located } from '@syndrdb/syndrql';
import { Names } from '../binder/names.ts';
import { bindViewQuery } from '../binder/source.ts';
import { Unit } from '../binder/unit.ts';
import { invalidAt } from '../located-error.ts';
import { checkTrigger, definitionOf } from '../triggers/trigger-body.ts';

interface Dependent {
  /** `view 'spend'` */
  readonly label: string;
  /** The view itself, or the trigger's bundle. */
  readonly ownerId: number;
  readonly stored: StoredText;
  readonly bind: () => void;
}

function dependentsIn(schema: Schema): Dependent[] {
  const views = [...schema.viewsByName.values()].map((view) => ({
    label: `view '${view.name}'`,
    ownerId: view.id,
    stored: view.query,
    bind: () => void bindViewQuery(view, { unit: new Unit(), names: new Names(schema) }),
  }));
  const triggers = [...schema.bundlesById.values()].flatMap((bundle) =>
    bundle.triggers.map((trigger) => ({
      label: `trigger '${trigger.name}' on bundle '${bundle.name}'`,
      ownerId: bundle.id,
      stored: trigger.definition,
      bind: () => checkTrigger(definitionOf(trigger), new Names(schema, trigger.definition.bindings)),
    })),
  );
  return [...views, ...triggers];
}

/** Refuses if a view or a trigger, other than the object's own, names the bundle or view; or with `fieldId`, if any uses that field. */
export function refuseIfUsed(schema: Schema, at: Located, action: string, objectId: number, fieldId?: number): void {
  const uses = ({ id, fields }: NameBinding): boolean =>
    id === objectId && (fieldId === undefined || fields.some((field) => field.id === fieldId && field.isUsed));
  const user = dependentsIn(schema).find(
    ({ ownerId, stored }) => (fieldId !== undefined || ownerId !== objectId) && stored.bindings.some(uses),
  );
  if (user) throw invalidAt(at, `cannot ${action}: ${user.label} uses it`);
}

/** Refuses a change, already made, after which some view or trigger no longer makes sense. */
export function refuseIfBroken(schema: Schema, at: Located, action: string): void {
  for (const { label, bind } of dependentsIn(schema)) {
    try {
      bind();
    } catch (error) {
      throw error instanceof DatabaseError
        ? invalidAt(at, `cannot ${action}: it would break ${label} (${error.message})`)
        : error;
    }
  }
}
