/** A Relay connection. Its page, its count and what lies behind it are each read only if they are selected. */
import { DOCUMENT_ID_FIELD, type DocumentValues, type Field, type Value } from '@syndrdb/model';
import type { Expression } from '@syndrdb/syndrql';
import type { GraphQLResolveInfo } from 'graphql';
import { badInput, conditionOf, countOf, sortFieldsOf } from './arguments.ts';
import { decodeCursor, encodeCursor, reversed, type Stretch, stretchesAfter } from './cursors.ts';
import type { Entity } from './naming.ts';
import type { Operation } from './operation.ts';
import type { ListArguments } from './queries.ts';
import { neededFields, subfieldsOf } from './selection.ts';
import { joined, Placeholders, type SortField } from './syntax.ts';

export interface ConnectionArguments extends Pick<ListArguments, 'where' | 'orderBy'> {
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

interface Page {
  readonly documents: readonly DocumentValues[];
  /** Whether the count left out documents at that end. */
  readonly isCutAtStart: boolean;
  readonly isCutAtEnd: boolean;
}

/** Ends in the id, so that there are no ties. */
function totalOrder(entity: Entity, { orderBy }: ConnectionArguments): SortField[] {
  const keys = [...sortFieldsOf(entity, orderBy), { field: DOCUMENT_ID_FIELD, descending: false }];
  if (keys.some(({ field }) => field.type === 'json')) throw badInput('a connection cannot be ordered by a JSON field');
  const distinct = keys.filter(({ field }, position) => keys.findIndex((key) => key.field === field) === position);
  return distinct.slice(0, distinct.findIndex(({ field }) => field === DOCUMENT_ID_FIELD) + 1);
}

/** graphql-js calls its methods as the resolvers of the fields of the same names. */
export class Connection {
  readonly #entity: Entity;
  readonly #operation: Operation;
  readonly #values = new Placeholders();
  #where?: Expression;
  readonly #order: readonly SortField[];
  readonly #fields: readonly Field[];
  readonly #first?: number;
  readonly #last?: number;
  readonly #after?: readonly Value[];
  readonly #before?: readonly Value[];
  readonly #hasEdges: boolean;
  #page?: Promise<Page>;

  static async of(
    entity: Entity,
    args: ConnectionArguments,
    operation: Operation,
    info: GraphQLResolveInfo,
  ): Promise<Connection> {
    const connection = new Connection(entity, args, operation, info);
    connection.#where = await operation.paced(() => conditionOf(entity, args.where, connection.#values));
    return connection;
  }

  private constructor(entity: Entity, args: ConnectionArguments, operation: Operation, info: GraphQLResolveInfo) {
    const edges = subfieldsOf(info.fieldNodes, info.fragments, 'edges');
    const nodes = subfieldsOf(edges, info.fragments, 'node');
    const order = totalOrder(entity, args);
    this.#entity = entity;
    this.#operation = operation;
    this.#order = order;
    this.#hasEdges = edges.length > 0;
    this.#fields = [...neededFields(entity, nodes, info.fragments), ...order.map(({ field }) => field)];
    this.#first = countOf('first', args.first);
    this.#last = countOf('last', args.last);
    this.#after = typeof args.after === 'string' ? decodeCursor(order, args.after) : undefined;
    this.#before = typeof args.before === 'string' ? decodeCursor(order, args.before) : undefined;
  }

  totalCount(): Promise<number> {
    return this.#operation.count(this.#entity.bundle, this.#where, this.#values);
  }

  async edges(): Promise<Promise<object>[]> {
    const documents = this.#operation.answering((await this.#readPage()).documents);
    return this.#operation.turns.spread(
      documents.map((node) => ({ node, cursor: () => encodeCursor(this.#order, node) })),
    );
  }

  async pageInfo(): Promise<object> {
    const needsPage = this.#hasEdges || (this.#first ?? this.#last) !== undefined;
    const { documents, isCutAtStart, isCutAtEnd } = await (needsPage ? this.#readPage() : this.#readEnds());
    const cursorOf = (document: DocumentValues | undefined): string | undefined =>
      document && encodeCursor(this.#order, document);
    return {
      hasPreviousPage: () => isCutAtStart || this.#hasAnyFrom(this.#after, reversed(this.#order)),
      hasNextPage: () => isCutAtEnd || this.#hasAnyFrom(this.#before, this.#order),
      startCursor: cursorOf(documents.at(0)),
      endCursor: cursorOf(documents.at(-1)),
    };
  }

  async #hasAnyFrom(cursor: readonly Value[] | undefined, order: readonly SortField[]): Promise<boolean> {
    const stretches = cursor ? stretchesAfter(order, cursor, this.#values, true) : [];
    const unordered = stretches.map((stretch) => ({ ...stretch, order: [] }));
    return (await this.#read(unordered, [DOCUMENT_ID_FIELD], 1)).length > 0;
  }

  #readPage(): Promise<Page> {
    this.#page ??= this.#fetchPage(this.#first, this.#last);
    return this.#page;
  }

  /** All that `pageInfo` needs of a page that no count cuts. */
  async #readEnds(): Promise<Page> {
    const ends = await Promise.all([this.#fetchPage(1, undefined), this.#fetchPage(undefined, 1)]);
    return { documents: ends.flatMap(({ documents }) => documents), isCutAtStart: false, isCutAtEnd: false };
  }

  /** One more than is asked for is read, to learn whether there are more. */
  async #fetchPage(first: number | undefined, last: number | undefined): Promise<Page> {
    const values = this.#values;
    const isBackward = first === undefined && last !== undefined;
    const order = isBackward ? reversed(this.#order) : this.#order;
    const [start, end] = isBackward ? [this.#before, this.#after] : [this.#after, this.#before];
    const beforeEnd =
      end &&
      joined(
        'or',
        stretchesAfter(reversed(order), end, values).map(({ where }) => where),
      );
    const stretches: Stretch[] = start ? stretchesAfter(order, start, values) : [{ order }];
    const count = first ?? last;
    const read = await this.#read(stretches, this.#fields, count === undefined ? undefined : count + 1, beforeEnd);
    const [kept, isCut] = [read.slice(0, count), read.length > (count ?? read.length)];
    if (isBackward) return { documents: kept.reverse(), isCutAtStart: isCut, isCutAtEnd: false };
    const skippedCount = Math.max(0, kept.length - (last ?? kept.length));
    return { documents: kept.slice(skippedCount), isCutAtStart: skippedCount > 0, isCutAtEnd: isCut };
  }

  async #read(
    stretches: readonly Stretch[],
    fields: readonly Field[],
    count?: number,
    bound?: Expression,
  ): Promise<DocumentValues[]> {
    let documents: DocumentValues[] = [];
    for (const { where, order } of stretches) {
      const limit = count === undefined ? undefined : count - documents.length;
      if (limit === 0) break;
      const selection = { where: joined('and', [this.#where, where, bound]), order, limit };
      documents = documents.concat(await this.#operation.fetch(this.#entity.bundle, fields, selection, this.#values));
    }
    return documents;
  }
}
