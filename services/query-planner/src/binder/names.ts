/**
 * Finds bundles, views and fields by name. A command sees today's names. Stored text sees the names of the day it was
 * written, through the bindings that were recorded then.
 */
import {
  allFieldsOf,
  type BundleRecord,
  type Field,
  type NameBinding,
  type Schema,
  type ViewRecord,
} from '@syndrdb/model';
import type { Name } from '@syndrdb/syndrql';
import type { Need, Needs } from '../access/needs.ts';
import type { Rights } from '../access/rights.ts';
import { invalidAt, notFound, shownName } from '../located-error.ts';

export interface NamedBundle {
  readonly kind: 'bundle';
  readonly bundle: BundleRecord;
  /** In the order of `SELECT *`. */
  readonly fields: ReadonlyMap<string, Field>;
}

/** Whose statement is being bound. Without it, names are found for the server's own purposes. */
interface Asking {
  readonly needs: Needs;
  readonly rights: Rights;
  readonly creator?: string;
}

const CURRENT_NAMES = new WeakMap<BundleRecord, NamedBundle>();

export function underCurrentNames(bundle: BundleRecord): NamedBundle {
  let named = CURRENT_NAMES.get(bundle);
  if (!named) {
    named = { kind: 'bundle', bundle, fields: new Map(allFieldsOf(bundle).map((field) => [field.name, field])) };
    CURRENT_NAMES.set(bundle, named);
  }
  return named;
}

export class Names {
  readonly schema: Schema;
  readonly #stored?: readonly NameBinding[];
  readonly #asking?: Asking;
  readonly #found = new Map<string, NamedBundle | ViewRecord>();
  readonly #usedFields = new Map<BundleRecord, Set<Field>>();

  constructor(schema: Schema, stored?: readonly NameBinding[], asking?: Asking) {
    this.schema = schema;
    this.#stored = stored;
    this.#asking = asking;
  }

  /** Without what the asker may not see. */
  get visibleSchema(): Schema {
    return this.#stored || !this.#asking ? this.schema : this.#asking.rights.visiblePart(this.schema);
  }

  /** For the view's own query, which runs with its creator's rights. */
  inside(view: ViewRecord): Names {
    return new Names(this.schema, view.query.bindings, this.#asking && { ...this.#asking, creator: view.createdBy });
  }

  /** A bundle or view to read. */
  relation(name: Name, otherCandidates: Iterable<string> = []): NamedBundle | ViewRecord {
    const found = this.#find(name, otherCandidates);
    this.need('read', found.kind === 'view' ? found : found.bundle);
    return found;
  }

  /** A bundle to write to. */
  bundle(name: Name): NamedBundle {
    const found = this.#find(name, []);
    this.need('write', found.kind === 'view' ? found : found.bundle);
    if (found.kind === 'view') throw invalidAt(name, `view '${name.text}' is read-only`);
    return found;
  }

  need(permission: Need['permission'], object: Need['object']): void {
    const asking = this.#asking;
    asking?.needs.add({ permission, object, creator: asking.creator }, asking.rights);
  }

  field({ bundle, fields }: NamedBundle, name: Name): Field {
    const field = fields.get(name.text);
    if (!field) throw notFound('field', name, fields.keys(), ` in bundle '${bundle.name}'`);
    this.markUsed(bundle, field);
    return field;
  }

  /** The name by which the text knows a bundle. */
  nameOf(bundle: BundleRecord): string {
    return this.#stored?.find(({ id }) => id === bundle.id)?.name ?? bundle.name;
  }

  markUsed(bundle: BundleRecord, field: Field): void {
    this.#usedFields.set(bundle, (this.#usedFields.get(bundle) ?? new Set<Field>()).add(field));
  }

  /** What the names looked up so far mean, to be stored with the text that holds them. */
  bindings(): NameBinding[] {
    return [...this.#found].map(([name, found]) => {
      if (found.kind === 'view') return { name, id: found.id, fields: [] };
      const used = this.#usedFields.get(found.bundle);
      const fields = [...found.fields].map(([name, field]) => ({ name, id: field.id, isUsed: !!used?.has(field) }));
      return { name, id: found.bundle.id, fields };
    });
  }

  #find(name: Name, otherCandidates: Iterable<string>): NamedBundle | ViewRecord {
    const found = this.#stored ? this.#findStored(name.text, this.#stored) : this.#findCurrent(name.text);
    if (!found) {
      const { bundlesByName, viewsByName, database } = this.visibleSchema;
      const where = ` in database '${database.name}' (error retrieving bundle '${shownName(name)}': bundle not found)`;
      throw notFound('bundle', name, [...bundlesByName.keys(), ...viewsByName.keys(), ...otherCandidates], where);
    }
    this.#found.set(name.text, found);
    return found;
  }

  #findCurrent(name: string): NamedBundle | ViewRecord | undefined {
    const bundle = this.schema.bundlesByName.get(name);
    return bundle ? underCurrentNames(bundle) : this.schema.viewsByName.get(name);
  }

  #findStored(name: string, stored: readonly NameBinding[]): NamedBundle | ViewRecord | undefined {
    const binding = stored.find((candidate) => candidate.name === name);
    if (!binding) return undefined;
    const bundle = this.schema.bundlesById.get(binding.id);
    if (!bundle) return [...this.schema.viewsByName.values()].find((view) => view.id === binding.id);
    const fieldsById = new Map(allFieldsOf(bundle).map((field) => [field.id, field]));
    const fields = new Map<string, Field>();
    for (const { name, id } of binding.fields) {
      const field = fieldsById.get(id);
      if (field) fields.set(name, field);
    }
    return { kind: 'bundle', bundle, fields };
  }
}
