/** What the parts of one statement share while it is bound: its slots, its parameters and the bundles it reads. */
import type { BundleRecord, DocumentValues, Expression, Field, Slot, Value, ValueType } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { Needs } from '../access/needs.ts';
import type { Argument } from './arguments.ts';
import type { BundleNode, Logical } from './logical.ts';

/** Views and common tables are expanded wherever they are named, so short text can ask for a huge plan. */
const RELATIONS_MAX = 20_000;
/** Likewise BETWEEN and CASE repeat their operand. */
const REPEATED_NODES_MAX = 1_000_000;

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

export function tooComplex(): DatabaseError {
  return new DatabaseError('ERR_LIMIT_EXCEEDED', 'the statement is too complex to plan', {
    hint: 'Split it, or nest fewer subqueries, views and set operations.',
  });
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
  #relationCount = 0;
  #repeatedNodeCount = 0;

  constructor(args: readonly Argument[] = []) {
    this.args = args;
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
    return this.parameters.map(({ read }) => (read ? read(inputs) : null));
  }

  countRelation(): void {
    if (++this.#relationCount > RELATIONS_MAX) throw tooComplex();
  }

  countRepeatedNodes(count: number): void {
    this.#repeatedNodeCount += count;
    if (this.#repeatedNodeCount > REPEATED_NODES_MAX) throw tooComplex();
  }
}
