/** Gathers the joined rows of one root document, and writes them as documents nested in each other. */
import { flatten, rowLength } from '@syndrdb/execution';
import { JsonContainer, type Slot, type Steps, type Value, type Vector } from '@syndrdb/model';
import type { Output } from '../binder/relation.ts';
import type { NestedShape } from '../binder/result-shape.ts';
import { ObjectWriter, QUICK_ROW_LENGTH_MAX } from './object-writer.ts';

const STEP_DOCUMENTS = 1024;
const NO_BRANCHES: readonly Map<Value, Nest>[] = [];

/** One document, and by branch and id the documents nested in it. */
export interface Nest {
  readonly opening: string;
  readonly nested: readonly Map<Value, Nest>[];
}

export class NestWriter {
  readonly idSlot: Slot;
  readonly #shape: NestedShape;
  readonly #object: ObjectWriter;
  readonly #branches: readonly NestWriter[];

  constructor(shape: NestedShape, outputs: readonly Output[]) {
    this.idSlot = outputs[shape.identity].slot;
    this.#shape = shape;
    this.#object = new ObjectWriter(shape.object, outputs);
    this.#branches = shape.branches.map((branch) => new NestWriter(branch.shape, outputs));
  }

  /** Adds what a joined row says of the document `known`, which is begun if need be. `hold` is told each new one's length. */
  *add(known: Nest | undefined, columns: readonly Vector[], row: number, hold: (length: number) => void): Steps<Nest> {
    let nest = known;
    if (!nest) {
      const isQuick = rowLength(columns, this.#object.slots, row) <= QUICK_ROW_LENGTH_MAX;
      const opening = isQuick ? this.#object.open(columns, row) : yield* this.#object.openInSteps(columns, row);
      hold(opening.length);
      nest = {
        opening: flatten(opening),
        nested: this.#branches.length > 0 ? this.#branches.map(() => new Map()) : NO_BRANCHES,
      };
    }
    for (const [position, branch] of this.#branches.entries()) {
      const id = columns[branch.idSlot].get(row);
      const documents = nest.nested[position];
      if (id !== null) documents.set(id, yield* branch.add(documents.get(id), columns, row, hold));
    }
    return nest;
  }

  /** `progress` counts the documents written. */
  *write({ opening, nested }: Nest, progress = { count: 0 }): Steps<string> {
    if (++progress.count % STEP_DOCUMENTS === 0) yield;
    let text = opening;
    for (const [position, { key, isList }] of this.#shape.branches.entries()) {
      const branch = this.#branches[position];
      text += `,${JSON.stringify(key)}:`;
      if (isList) {
        const list = new JsonContainer(false);
        for (const nest of nested[position].values()) list.add(yield* branch.write(nest, progress));
        text += list.close();
      } else {
        const [only] = nested[position].values();
        text += only ? yield* branch.write(only, progress) : 'null';
      }
    }
    return `${text}}`;
  }
}
