/** ON CONFLICT: each document to insert first looks for one that has its unique key. */

import { evaluateInSteps, NO_ROW } from '@syndrdb/execution';
import { DOCUMENT_ID_FIELD_ID, type DocumentValues, type Index, type Key, resumable, type Value } from '@syndrdb/model';
import { DatabaseError } from '@syndrdb/protocol';
import { Pacer } from '@syndrdb/runtime';
import type { Insert, OnConflict } from '@syndrdb/syndrql';
import type { Surroundings } from '../binder/context.ts';
import { bindConflictUpdate } from '../binder/write.ts';
import { invalidAt } from '../located-error.ts';
import { ProgramCache } from '../program.ts';
import { Reader } from '../reading/reader.ts';
import type { StatementContext } from '../statement-context.ts';
import { assignValues } from './assigned-values.ts';
import { type BundleWriter, type Change, indexedValues } from './bundle-writer.ts';
import { KeyProbe } from './key-probe.ts';

/** The unique indexes that ON CONFLICT names; undefined stands for DocumentID. */
function arbitersOf(statement: Insert, { fields }: OnConflict, { names }: Surroundings): (Index | undefined)[] {
  const target = names.bundle(statement.bundle);
  const unique = target.bundle.indexes.filter((index) => index.unique);
  if (fields.length === 0) return [undefined, ...unique];
  const ids = new Set(fields.map((name) => names.field(target, name).id));
  if (ids.size === 1 && ids.has(DOCUMENT_ID_FIELD_ID)) return [undefined];
  const matching = unique.filter(
    ({ columns }) =>
      columns.length === ids.size &&
      columns.every(({ expression }) => expression.kind === 'column' && ids.has(expression.slot)),
  );
  if (matching.length > 0) return matching;
  throw invalidAt(
    fields[0],
    `ON CONFLICT needs a unique field or index on (${fields.map(({ text }) => text).join(', ')})`,
  );
}

export function bindUpsert(
  statement: Insert,
  around: Surroundings,
): ReturnType<typeof bindConflictUpdate> & { arbiters: (Index | undefined)[] } {
  return {
    ...bindConflictUpdate(statement, around),
    arbiters: statement.onConflict ? arbitersOf(statement, statement.onConflict, around) : [],
  };
}

const PROGRAMS = new ProgramCache(bindUpsert);

type UpsertProgram = Awaited<ReturnType<typeof PROGRAMS.get>>;

export class Upsert {
  readonly #context: StatementContext;
  readonly #writer: BundleWriter;
  readonly #program: UpsertProgram;
  readonly #pacer: Pacer;
  readonly #updates: boolean;
  readonly #writtenIds = new Set<Value>();

  static async of(statement: Insert, context: StatementContext, writer: BundleWriter): Promise<Upsert> {
    return new Upsert(statement, await PROGRAMS.get(statement, context), context, writer);
  }

  private constructor(statement: Insert, program: UpsertProgram, context: StatementContext, writer: BundleWriter) {
    this.#context = { ...context, planCounts: undefined };
    this.#writer = writer;
    this.#pacer = new Pacer(context.services.host.clock, context.cancellation);
    this.#program = program;
    this.#updates = statement.onConflict?.update !== undefined;
  }

  /** One at a time, since each must see those before it. */
  async write(insertions: readonly Change[]): Promise<Change[]> {
    const made: Change[] = [];
    for (const insertion of insertions) {
      if (this.#pacer.isDue()) await this.#pacer.pause();
      const proposed = insertion.after ?? [];
      const existing = await this.#findRival(insertion, proposed);
      const change = existing ? await this.#resolve(existing, proposed) : insertion;
      if (!change) continue;
      this.#writtenIds.add((existing ?? proposed)[DOCUMENT_ID_FIELD_ID]);
      made.push(...(await this.#writer.write([change])));
    }
    return made;
  }

  async #findRival({ hasFreshId }: Change, proposed: DocumentValues): Promise<DocumentValues | undefined> {
    const { layout } = this.#writer;
    for (const index of this.#program.statement.arbiters) {
      const keyToSeek = (): Key | undefined => {
        const key = layout.keyIn(index, proposed);
        return key && (index ? indexedValues(index, proposed).includes(null) : hasFreshId) ? undefined : key;
      };
      const key = await this.#pacer.finish(resumable(keyToSeek));
      if (!key) continue;
      const existing = await new KeyProbe(this.#context, layout, index).first(new Set([key]));
      if (existing) return existing;
    }
    return undefined;
  }

  async #resolve(existing: DocumentValues, proposed: DocumentValues): Promise<Change | undefined> {
    if (!this.#updates) return undefined;
    if (this.#writtenIds.has(existing[DOCUMENT_ID_FIELD_ID])) {
      throw new DatabaseError('ERR_INVALID_STATEMENT', 'ON CONFLICT DO UPDATE cannot change a document a second time', {
        hint: 'Two of the rows to insert have the same unique key.',
      });
    }
    const context = { ...this.#context, rows: { ...this.#context.rows, existing, EXCLUDED: proposed } };
    const reader = new Reader(context.services, context.transaction, context.cancellation);
    const { parameters } = await this.#program.start(context, reader);
    const { condition, assigned } = this.#program.statement;
    if (condition && (await reader.pacer.finish(evaluateInSteps(condition, NO_ROW, parameters))) !== true)
      return undefined;
    const values = await reader.pacer.finish(assignValues([], assigned, parameters));
    return this.#writer.update(existing, values);
  }
}
