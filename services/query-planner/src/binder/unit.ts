/** What the parts of one statement share while it is bound: its slots, its parameters and the bundles it reads. */

import {
  type BundleRecord,
  type DocumentValues,
  type Expression,
  type Field,
  mapInSteps,
  type Slot,
  type Steps,
  type Value,
  type ValueType,
} from '@syndrdb/model';
import { Needs } from '../access/needs.ts';
import { tooComplex } from '../planning-limit.ts';
import type { Argument } from './arguments.ts';
import type { BundleNode, Logical } from './logical.ts';

/** Views and common tables are expanded wherever they are named, so short text can ask for a huge plan. */
const RELATIONS_MAX = 20_000;
/** Likewise BETWEEN and CASE repeat their operand. */
const REPEATED_NODES_MAX = 1_000_000;
/** Of all the lists in a statement that stay expressions, so that they can use indexes and go to the storage nodes. */
export const LISTED_VALUES_MAX = 101_000;
/** The same, once a list has proved long. The binder is called again for each such list, and binds the short ones anew. */
const REBOUND_VALUES_MAX = 10_000;
const LONG_LIST_ITEMS_MIN = 1024;
/** A command with more is not worth binding for later runs too. No prepared statement has more. */
export const REUSABLE_ARGUMENTS_MAX = 65_535;

/** A whole document that a statement can name: in a trigger NEW and OLD, in an upsert EXCLUDED and the existing one. */
export type RowVariable = 'NEW' | 'OLD' | 'EXCLUDED' | 'existing';

/** What one run of a statement is given. */
export interface Inputs {
  readonly args: readonly Argument[];
  readonly nowMs: number;
  readonly rows?: { readonly [Name in RowVariable]?: Readonly<DocumentValues> };
}

/** A one-row query that runs before the statement, and whose value the statement sees as a parameter. */
export interface HoistedQuery {
  readonly parameter: number;
  readonly input: Logical;
  readonly slot: Slot;
}

/** What the binder has while it works for one run of a statement. */
interface RunBinding {
  readonly args: readonly Argument[];
  /** Work that completes the bound statement, and is done in steps once the rest is bound. */
  readonly deferred: Steps<void>[];
}

export class Unit {
  /** Only their types and forms may be used: the bound statement serves every run with arguments like these. */
  readonly args: readonly Argument[];
  /** For EXPLAIN and for errors. */
  readonly slotNames: string[] = [];
  readonly origins = new Map<Slot, { readonly node: BundleNode; readonly field: Field }>();
  readonly bundles = new Set<BundleRecord>();
  readonly needs = new Needs();
  readonly hoisted: HoistedQuery[] = [];
  /** The queries that its views stand for, and those hoisted out of them. */
  readonly viewQueries: Logical[] = [];
  /** By parameter. Those without a `read` get their values while the statement runs. */
  readonly parameters: {
    readonly name: string;
    readonly type?: ValueType;
    readonly read?: (inputs: Inputs) => Value;
  }[] = [];
  readonly #sharedParameters = new Map<string, Expression>();
  /** Absent where text is bound only to be checked or stored, and once binding has ended. */
  run?: RunBinding;
  /** Whether placeholders become constants, with the values that `args` has. */
  hasConstantArguments = false;
  /** Whether the bound statement holds values of its arguments, and so serves one run only. */
  isForOneRun = false;
  #hasLongList = false;
  #listedValueCount = 0;
  #relationCount = 0;
  #repeatedNodeCount = 0;

  constructor(args: readonly Argument[] = []) {
    this.args = args;
  }

  static withConstantArguments(args: readonly Argument[]): Unit {
    const unit = new Unit(args);
    unit.hasConstantArguments = true;
    unit.isForOneRun = true;
    return unit;
  }

  /** `earlier` is that of the binder's last call for this run, if it had to pause. */
  static forRun(args: readonly Argument[], earlier?: Unit): Unit {
    const unit =
      args.length > REUSABLE_ARGUMENTS_MAX
        ? Unit.withConstantArguments(args)
        : new Unit(args.map(({ type, form }) => ({ type, form, value: null })));
    unit.run = { args, deferred: [] };
    if (earlier) unit.#hasLongList = earlier.#hasLongList;
    return unit;
  }

  endRun(): void {
    this.run = undefined;
  }

  /** Whether a list is to be bound in steps. If not, its values count against those that may stay expressions. */
  isLongList(itemCount: number, valuesPerItem = 1): boolean {
    const valueCount = this.#listedValueCount + itemCount * valuesPerItem;
    const isLong =
      itemCount >= LONG_LIST_ITEMS_MIN && valueCount > (this.#hasLongList ? REBOUND_VALUES_MAX : LISTED_VALUES_MAX);
    if (isLong) this.#hasLongList = true;
    else this.#listedValueCount = valueCount;
    return isLong;
  }

  newSlot(name: string): Slot {
    return this.slotNames.push(name) - 1;
  }

  /** A parameter that is set while the statement runs. */
  newParameter(name: string): number {
    return this.parameters.push({ name }) - 1;
  }

  /** A parameter read from the inputs. The same name and type give the same one, so that expressions compare equal. */
  input(name: string, type: ValueType, read: (inputs: Inputs) => Value): Expression {
    const key = `${type} ${name}`;
    let parameter = this.#sharedParameters.get(key);
    if (!parameter) {
      parameter = { kind: 'parameter', type, index: this.parameters.push({ name, type, read }) - 1 };
      this.#sharedParameters.set(key, parameter);
    }
    return parameter;
  }

  parameterValues(inputs: Inputs): Value[] {
    return mapInSteps(this.parameters, 'values', ({ read }) => (read ? read(inputs) : null));
  }

  countRelation(): void {
    if (++this.#relationCount > RELATIONS_MAX)
      throw tooComplex(`it can expand to at most ${RELATIONS_MAX} sources and queries`);
  }

  countRepeatedNodes(count: number): void {
    this.#repeatedNodeCount += count;
    if (this.#repeatedNodeCount > REPEATED_NODES_MAX)
      throw tooComplex(`it can repeat at most ${REPEATED_NODES_MAX} parts of expressions`);
  }
}
