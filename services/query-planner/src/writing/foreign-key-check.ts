/** Checks one relationship once a statement has made all its writes, so that a statement may write parent and child in any order. */
import {
  DOCUMENT_ID_FIELD_ID,
  type DocumentValues,
  encodeDocumentId,
  encodeKeyValue,
  type Index,
  isDocumentId,
  type Key,
  keySpace,
  type RelationshipRecord,
  type Value,
} from '@syndrdb/model';
import { type StatementContext, schemaOf } from '../statement-context.ts';
import { DocumentLayout } from './document-layout.ts';
import { KeyProbe } from './key-probe.ts';
import { type KeyEnd, keyEnd, missingParent, stillReferenced } from './violations.ts';

/** The index that the server keeps on a unique field or a relationship's key. DocumentID needs none. */
export function automaticIndexOn({ bundle, field }: KeyEnd): Index | undefined {
  return bundle.indexes.find(
    ({ origin, columns: [{ expression }] }) => origin && expression.kind === 'column' && expression.slot === field.id,
  );
}

/** Undefined for text that cannot be a DocumentID. */
function keyAt(end: KeyEnd, value: Value): Key | undefined {
  const { bundle, field } = end;
  const space = keySpace(bundle.databaseId, automaticIndexOn(end)?.id ?? bundle.id);
  if (field.id !== DOCUMENT_ID_FIELD_ID) return space + encodeKeyValue(value, field.type);
  return isDocumentId(value as string) ? space + encodeDocumentId(value as string) : undefined;
}

export class ForeignKeyCheck {
  readonly #context: StatementContext;
  readonly #relationship: RelationshipRecord;
  readonly #parent: KeyEnd;
  readonly #child: KeyEnd;
  /** Values that written children now have, and that written parents no longer have. */
  readonly #referenced = new Set<Value>();
  readonly #removed = new Set<Value>();

  constructor(context: StatementContext, relationship: RelationshipRecord) {
    const { bundlesById } = schemaOf(context);
    this.#context = context;
    this.#relationship = relationship;
    this.#parent = keyEnd(bundlesById, relationship.parent);
    this.#child = keyEnd(bundlesById, relationship.child);
  }

  note(
    bundleId: number,
    before: Readonly<DocumentValues> | undefined,
    after: Readonly<DocumentValues> | undefined,
  ): void {
    const noteChange = (
      { bundle, field }: KeyEnd,
      from: typeof before,
      to: typeof before,
      values: Set<Value>,
    ): void => {
      const value = to?.[field.id] ?? null;
      if (bundle.id === bundleId && value !== null && value !== from?.[field.id]) values.add(value);
    };
    noteChange(this.#child, before, after, this.#referenced);
    noteChange(this.#parent, after, before, this.#removed);
  }

  async verify(): Promise<void> {
    const [parent, child] = [this.#parent, this.#child];
    const [orphan] = await this.#withoutParent(this.#referenced);
    if (orphan !== undefined) throw missingParent(this.#relationship, parent, child, orphan);
    const gone = await this.#withoutParent(this.#removed);
    const childKeys = gone.map((value) => keyAt(child, value)).filter((key) => key !== undefined);
    const dependent = childKeys.length > 0 ? await this.#probe(child).first(new Set(childKeys)) : undefined;
    if (dependent) throw stillReferenced(this.#relationship, parent, child, dependent[child.field.id]);
  }

  #probe(end: KeyEnd): KeyProbe {
    return new KeyProbe(this.#context, DocumentLayout.of(end.bundle), automaticIndexOn(end));
  }

  async #withoutParent(values: ReadonlySet<Value>): Promise<Value[]> {
    if (values.size === 0) return [];
    const keys = [...values].map((value) => keyAt(this.#parent, value));
    const missing = await this.#probe(this.#parent).missing(keys.filter((key) => key !== undefined));
    return [...values].filter((_, position) => keys[position] === undefined || missing.has(keys[position]));
  }
}
