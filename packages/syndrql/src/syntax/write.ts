/** Statements that read or write documents. Each operation has one node, whichever way it was spelled. */
import type { Expression, Located, Name } from './expression.ts';
import type { Query, SelectItem } from './query.ts';

export interface Select {
  readonly kind: 'select';
  readonly query: Query;
}

/** `field = value`, located at the field's name. A field may repeat. */
export interface Assignment extends Located {
  readonly field: string;
  readonly value: Expression;
}

export type InsertSource =
  | { readonly kind: 'documents'; readonly documents: readonly (readonly Assignment[])[] }
  /** Also VALUES with no field list, as a query whose body is `Values`. */
  | { readonly kind: 'query'; readonly fields?: readonly Name[]; readonly query: Query };

export interface OnConflict extends Located {
  /** Empty when any unique field will do, which only DO NOTHING allows. */
  readonly fields: readonly Name[];
  /** Absent for DO NOTHING. */
  readonly update?: { readonly assignments: readonly Assignment[]; readonly where?: Expression };
}

export interface Insert {
  readonly kind: 'insert';
  /** Which reply it gets: ADD DOCUMENT (always one document), the BULK forms, or INSERT. */
  readonly form: 'add' | 'bulk' | 'insert';
  readonly bundle: Name;
  readonly source: InsertSource;
  readonly onConflict?: OnConflict;
  readonly returning?: readonly SelectItem[];
}

/** What UPDATE and DELETE share. The parser does not insist on CONFIRMED. */
export interface Targeted {
  readonly bundle: Name;
  readonly alias?: Name;
  readonly confirmed: boolean;
  readonly where?: Expression;
  readonly returning?: readonly SelectItem[];
}

export interface Update extends Targeted {
  readonly kind: 'update';
  readonly assignments: readonly Assignment[];
}

export interface Delete extends Targeted {
  readonly kind: 'delete';
}

export type DataStatement = Select | Insert | Update | Delete;
