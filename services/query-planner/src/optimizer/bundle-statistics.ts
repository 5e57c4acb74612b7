/** What the optimizer knows of one bundle: its size, its invalid indexes, and a sample of its documents to try predicates on. */
import { attempt, compile, evaluateIfQuick } from '@syndrdb/execution';
import { type Expression, type Field, FieldReader, type Slot, type Value } from '@syndrdb/model';
import { type BundleSample, DatabaseError } from '@syndrdb/protocol';

interface SampledField {
  readonly values: readonly Value[];
  readonly distinctCount: number;
}

/** Haas and Stokes' estimator: the more values were seen only once, the more there are unseen. */
function estimateDistinct(values: readonly Value[], total: number): number {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const seenOnce = [...counts.values()].filter((count) => count === 1).length;
  const sampled = values.length;
  return sampled === 0
    ? 1
    : (sampled * counts.size) / (sampled - seenOnce + (seenOnce * sampled) / Math.max(total, sampled));
}

export class BundleStatistics {
  static readonly EMPTY = new BundleStatistics({ documentCount: 0, documents: [], invalidIndexes: [] });

  readonly documentCount: number;
  readonly sizeBytes: number;
  readonly invalidIndexIds: ReadonlySet<number>;
  readonly #documents: readonly Buffer[];
  readonly #fields = new WeakMap<Field, SampledField>();

  constructor({ documentCount, documents, invalidIndexes }: Omit<BundleSample, 'isBuilding'>) {
    this.invalidIndexIds = new Set(invalidIndexes.map(({ id }) => id));
    this.documentCount = documentCount;
    this.#documents = documents;
    this.sizeBytes = documents.reduce((total, document) => total + document.length, 0);
  }

  distinctCount(field: Field): number {
    return field.unique ? Math.max(this.documentCount, 1) : this.#sampled(field).distinctCount;
  }

  /** The share of documents that pass, or undefined when the sample cannot tell. */
  fractionPassing(
    predicate: Expression,
    fields: ReadonlyMap<Slot, Field>,
    parameters: readonly Value[],
  ): number | undefined {
    const sampled = this.#documents.length;
    if (sampled === 0) return undefined;
    const columns: (readonly Value[])[] = [];
    for (const [slot, field] of fields) columns[slot] = this.#sampled(field).values;
    let position = 0;
    const row = { get: (slot: Slot): Value => columns[slot][position] };
    try {
      // Planning cannot pause, so a predicate that is slow to try is guessed at.
      if (evaluateIfQuick(predicate, row, parameters) === undefined) return undefined;
      const test = compile(predicate);
      return attempt(() => {
        let passed = 0;
        for (; position < sampled; position++) if (test(row, parameters) === true) passed++;
        return Math.max(passed, 0.5) / sampled;
      });
    } catch (error) {
      // A division by zero is the query's to report, if it ever reads that document.
      if (error instanceof DatabaseError) return undefined;
      throw error;
    }
  }

  #sampled(field: Field): SampledField {
    let sampled = this.#fields.get(field);
    if (!sampled) {
      const reader = new FieldReader([field]);
      const values = this.#documents.map((document) => reader.read(document)[0]);
      sampled = { values, distinctCount: estimateDistinct(values, this.documentCount) };
      this.#fields.set(field, sampled);
    }
    return sampled;
  }
}
