/** Writes the values of one row as a JSON object. */
import { formatAsJsonInSteps } from '@syndrdb/execution';
import { formatAsJson, noteAllocation, type Slot, type Steps, type Vector } from '@syndrdb/model';
import type { Output } from '../binder/relation.ts';
import type { ObjectShape } from '../binder/result-shape.ts';

/** A row whose strings have more characters than this is written in steps. */
export const QUICK_ROW_LENGTH_MAX = 256 * 1024;

export class ObjectWriter {
  /** Of all that it writes, once for each time. */
  readonly slots: readonly Slot[];
  readonly #presenceSlot: Slot | undefined;
  readonly #prefixes: readonly string[];
  readonly #members: readonly (Output | ObjectWriter)[];

  constructor({ members, presence }: ObjectShape, outputs: readonly Output[]) {
    this.#presenceSlot = presence === undefined ? undefined : outputs[presence].slot;
    this.#prefixes = members.map(({ key }, position) => `${position === 0 ? '' : ','}${JSON.stringify(key)}:`);
    this.#members = members.map(({ value }) =>
      typeof value === 'number' ? outputs[value] : new ObjectWriter(value, outputs),
    );
    this.slots = this.#members.flatMap((member) => (member instanceof ObjectWriter ? member.slots : member.slot));
  }

  write(columns: readonly Vector[], row: number): string {
    return this.#isAbsent(columns, row) ? 'null' : `${this.open(columns, row)}}`;
  }

  /** Without the closing brace, so that nested documents can follow. */
  open(columns: readonly Vector[], row: number): string {
    let text = '{';
    for (let position = 0; position < this.#members.length; position++) {
      const member = this.#members[position];
      text +=
        this.#prefixes[position] +
        (member instanceof ObjectWriter
          ? member.write(columns, row)
          : formatAsJson(columns[member.slot].get(row), member.type));
    }
    return text;
  }

  *writeInSteps(columns: readonly Vector[], row: number): Steps<string> {
    return this.#isAbsent(columns, row) ? 'null' : `${yield* this.openInSteps(columns, row)}}`;
  }

  *openInSteps(columns: readonly Vector[], row: number): Steps<string> {
    let text = '{';
    for (const [position, member] of this.#members.entries()) {
      text +=
        this.#prefixes[position] +
        (yield* member instanceof ObjectWriter
          ? member.writeInSteps(columns, row)
          : formatAsJsonInSteps(columns[member.slot].get(row), member.type));
      yield;
    }
    // A row is never split, and is copied whole on its way out.
    noteAllocation(text.length);
    return text;
  }

  #isAbsent(columns: readonly Vector[], row: number): boolean {
    return this.#presenceSlot !== undefined && columns[this.#presenceSlot].get(row) === null;
  }
}
