/** Statements that change what databases, bundles, relationships, indexes, views and triggers there are. */
import type { FieldType } from '@syndrdb/model';
import type { Expression, Name } from './expression.ts';
import type { Query } from './query.ts';
import type { Spanned } from './statement.ts';
import type { DataStatement } from './write.ts';

interface Creation {
  readonly name: Name;
  readonly ifNotExists: boolean;
}

interface Removal {
  readonly name: Name;
  readonly ifExists: boolean;
}

export interface CreateDatabase extends Creation {
  readonly kind: 'createDatabase';
}

export interface DropDatabase extends Removal {
  readonly kind: 'dropDatabase';
  readonly force: boolean;
}

export interface FieldDefinition {
  readonly name: Name;
  readonly type: FieldType;
  readonly required: boolean;
  readonly unique: boolean;
  /** Absent when it was left out or NULL. */
  readonly defaultValue?: Expression;
}

export interface CreateBundle extends Creation {
  readonly kind: 'createBundle';
  /** One or more. A name may repeat. */
  readonly fields: readonly FieldDefinition[];
}

export interface DropBundle extends Removal {
  readonly kind: 'dropBundle';
  readonly force: boolean;
}

export const RELATIONSHIP_TYPES = ['0toMany', '1toMany', 'ManyToMany', '1to1'] as const;

export type RelationshipType = (typeof RELATIONSHIP_TYPES)[number];

/** Fields that were left out or empty are filled in: `DocumentID`, and the source bundle's name plus `ID`. */
export interface RelationshipDefinition {
  /** Absent in `ADD RELATIONSHIP (type, …)`. */
  readonly name?: Name;
  readonly type: RelationshipType;
  readonly sourceBundle: Name;
  readonly sourceField: Name;
  readonly destinationBundle: Name;
  readonly destinationField: Name;
}

export interface CreateRelationship {
  readonly kind: 'createRelationship';
  readonly relationship: RelationshipDefinition & { readonly name: Name };
  readonly ifNotExists: boolean;
}

export interface DropRelationship extends Removal {
  readonly kind: 'dropRelationship';
  readonly bundle?: Name;
}

export type BundleChange =
  | { readonly kind: 'rename'; readonly name: Name }
  | { readonly kind: 'addField'; readonly field: FieldDefinition }
  /** `name` is the present name, and `field.name` the one it gets. */
  | { readonly kind: 'modifyField'; readonly name: Name; readonly field: FieldDefinition }
  | { readonly kind: 'removeField'; readonly name: Name }
  | { readonly kind: 'addRelationship'; readonly relationship: RelationshipDefinition }
  | { readonly kind: 'dropRelationship'; readonly name: Name };

export interface UpdateBundle {
  readonly kind: 'updateBundle';
  readonly bundle: Name;
  /** One or more. */
  readonly changes: readonly BundleChange[];
}

export type IndexMethod = 'btree' | 'hash' | 'brin';

export interface IndexKey {
  /** A plain field is a name of one part. */
  readonly expression: Expression;
  readonly descending: boolean;
}

/** An index that the text does not name is called `<bundle>_<fields>_<method>_idx`. */
export interface CreateIndex extends Creation {
  readonly kind: 'createIndex';
  readonly bundle: Name;
  readonly method: IndexMethod;
  readonly unique: boolean;
  readonly keys: readonly IndexKey[];
  readonly include: readonly Name[];
  readonly where?: Expression;
}

export interface DropIndex extends Removal {
  readonly kind: 'dropIndex';
  readonly bundle?: Name;
}

export interface CreateView extends Creation {
  readonly kind: 'createView';
  readonly materialized: boolean;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export interface DropView extends Removal {
  readonly kind: 'dropView';
  readonly materialized: boolean;
}

export interface RefreshView {
  readonly kind: 'refreshView';
  readonly name: Name;
}

/** `SET NEW field = value`. The parser allows it only in a BEFORE trigger. */
export interface SetNew {
  readonly kind: 'setNew';
  readonly field: Name;
  readonly value: Expression;
}

export interface Raise {
  readonly kind: 'raise';
  readonly message: Expression;
}

export type TriggerStatement = Spanned<DataStatement | SetNew | Raise>;

export type TriggerEvent = 'insert' | 'update' | 'delete';

export interface CreateTrigger extends Creation {
  readonly kind: 'createTrigger';
  readonly bundle: Name;
  readonly timing: 'before' | 'after';
  /** One or more, each at most once. */
  readonly events: readonly TriggerEvent[];
  /** The parser allows `statement` only with `after`. */
  readonly level: 'document' | 'statement';
  readonly when?: Expression;
  readonly priority?: number;
  /** One or more. */
  readonly body: readonly TriggerStatement[];
}

export interface DropTrigger extends Removal {
  readonly kind: 'dropTrigger';
  readonly bundle: Name;
}

/** ENABLE TRIGGER and DISABLE TRIGGER. */
export interface SwitchTrigger {
  readonly kind: 'switchTrigger';
  readonly name: Name;
  readonly bundle: Name;
  readonly enabled: boolean;
}

export type SchemaStatement =
  | CreateDatabase
  | DropDatabase
  | CreateBundle
  | DropBundle
  | UpdateBundle
  | CreateRelationship
  | DropRelationship
  | CreateIndex
  | DropIndex
  | CreateView
  | DropView
  | RefreshView
  | CreateTrigger
  | DropTrigger
  | SwitchTrigger;
