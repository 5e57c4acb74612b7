/**
 * How big a valid operation is. A field scores 1 and a relationship 5, and each relationship doubles itself and all below
 * it. Every alias counts, and a fragment counts wherever it is spread; directives and variables change nothing.
 */
import {
  type DocumentNode,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  getNamedType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { fragmentsOf } from './document.ts';

const RELATIONSHIP_SCORE = 5;
const DDL_FIELDS = ['createDatabase', 'createBundle'];

export interface Measure {
  readonly complexity: number;
  /** Levels of documents. A connection's `edges` and `node` are not levels. */
  readonly depth: number;
  /** The most fields in any one selection. */
  readonly breadth: number;
  /** The fields of this selection itself. */
  readonly width: number;
  readonly ddlCount: number;
  /** Every field at any depth, those of introspection too. */
  readonly fieldCount: number;
}

const NOTHING: Measure = { complexity: 0, depth: 0, breadth: 0, width: 0, ddlCount: 0, fieldCount: 0 };

function beside(left: Measure, right: Measure): Measure {
  const width = left.width + right.width;
  return {
    complexity: left.complexity + right.complexity,
    depth: Math.max(left.depth, right.depth),
    breadth: Math.max(left.breadth, right.breadth, width),
    width,
    ddlCount: left.ddlCount + right.ddlCount,
    fieldCount: left.fieldCount + right.fieldCount,
  };
}

export function measure(operation: OperationDefinitionNode, document: DocumentNode, schema: GraphQLSchema): Measure {
  const root = schema.getRootType(operation.operation) ?? undefined;
  const fragments = fragmentsOf(document);
  // Fragments that spread each other twice over would otherwise take exponential time.
  const known = new Map<SelectionSetNode, Measure>();

  /** There is no `parent` inside introspection. */
  const ofField = ({ alias, name, selectionSet }: FieldNode, parent: GraphQLObjectType | undefined): Measure => {
    const field = parent?.getFields()[name.value];
    const below = selectionSet
      ? ofSet(selectionSet, getNamedType(field?.type) as GraphQLObjectType | undefined)
      : NOTHING;
    const fieldCount = 1 + below.fieldCount;
    // Introspection is free, as clients add `__typename` everywhere; but aliases repeat it, so they have a breadth.
    if (!field) return { ...NOTHING, breadth: below.breadth, width: alias ? 1 : 0, fieldCount };
    const isRelationship = field.extensions.isRelationship === true;
    return {
      complexity: isRelationship ? 2 * (RELATIONSHIP_SCORE + below.complexity) : 1 + below.complexity,
      depth: below.depth + Number(isRelationship || parent === root),
      breadth: below.breadth,
      width: 1,
      ddlCount: Number(parent === schema.getMutationType() && DDL_FIELDS.includes(name.value)),
      fieldCount,
    };
  };

  const ofSet = (set: SelectionSetNode, type: GraphQLObjectType | undefined): Measure => {
    const ofSelections = (): Measure[] =>
      set.selections.map((selection) => {
        if (selection.kind === Kind.FIELD) return ofField(selection, type);
        return ofSet(
          (selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value]).selectionSet,
          type,
        );
      });
    const total = known.get(set) ?? ofSelections().reduce(beside, NOTHING);
    known.set(set, total);
    return total;
  };

  return ofSet(operation.selectionSet, root);
}
