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
import { invalidAt, notFound } from '../located-error.ts';

export interface NamedBundle {
  readonly kind: 'bundle';
  readonly bundle: BundleRecord;
  /** In the order of `SELECT *`. */
  readonly fields: ReadonlyMap<string, Field>;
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
  readonly #found = new Map<string, NamedBundle | ViewRecord>();
  readonly #usedFields = new Map<BundleRecord, Set<Field>>();

  constructor(schema: Schema, stored?: readonly NameBinding[]) {
    this.schema = schema;
    this.#stored = stored;
  }

  relation(name: Name, otherCandidates: Iterable<string> = []): NamedBundle | ViewRecord {
    const found = this.#stored ? this.#findStored(name.text, this.#stored) : this.#findCurrent(name.text);
    if (!found) {
      const { bundlesByName, viewsByName, database } = this.schema;
      const where = ` in database '${database.name}' (error retrieving bundle '${name.text}': bundle not found)`;
      throw notFound('bundle', name, [...bundlesByName.keys(), ...viewsByName.keys(), ...otherCandidates], where);
    }
    this.#found.set(name.text, found);
    return found;
  }

  /** A bundle to write to. */
  bundle(name: Name): NamedBundle {
    const found = this.relation(name);
    if (found.kind === 'view') throw invalidAt(name, `view '${name.text}' is read-only`);
    return found;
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
