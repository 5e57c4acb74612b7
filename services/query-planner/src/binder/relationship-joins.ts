/** WITH RELATIONSHIP: the first bundle of FROM is the root, and each relationship hangs one more bundle on the tree. */
import { allFieldsOf, type Expression, type RelationshipEnd, type RelationshipRecord } from '@syndrdb/model';
import type { Name, SelectBlock, Source } from '@syndrdb/syndrql';
import { compare } from '../expressions.ts';
import { invalidAt, notFound } from '../located-error.ts';
import type { Surroundings } from './context.ts';
import { bindFrom, combinedScope, type From, fromSource } from './from.ts';
import type { ScopeSource } from './scope.ts';
import { bindSource } from './source.ts';

export interface Branch {
  readonly source: ScopeSource;
  /** Whether it nests as a list, and not as one object. */
  readonly isList: boolean;
  readonly branches: Branch[];
}

/** A parent appears even with no children, so the joins that were written out are left joins. */
function withLeftJoins(source: Source): Source {
  if (source.kind !== 'joined') return source;
  return { ...source, steps: source.steps.map((step) => (step.type === 'inner' ? { ...step, type: 'left' } : step)) };
}

function keyOf(source: ScopeSource, { fieldId }: RelationshipEnd, at: Name): Expression {
  const key = source.columns.find(({ field }) => field?.id === fieldId);
  if (key) return key.read();
  const name = source.bundle && allFieldsOf(source.bundle).find(({ id }) => id === fieldId)?.name;
  throw invalidAt(at, `relationship '${at.text}' needs field '${name}', which '${source.alias}' does not have`);
}

function relationshipNamed(name: Name, { names }: Surroundings): RelationshipRecord {
  const { relationships } = names.schema;
  const found = relationships.find((candidate) => candidate.name === name.text);
  if (!found)
    throw notFound(
      'relationship',
      name,
      names.visibleSchema.relationships.map((candidate) => candidate.name),
    );
  return found;
}

export function bindRelatedFrom(
  block: SelectBlock,
  around: Surroundings,
  forUpdate: boolean,
): { readonly from: From; readonly root: Branch } {
  let from = bindFrom(block.from.map(withLeftJoins), around, forUpdate);
  const [rootSource] = from.scope.sources;
  if (!rootSource?.bundle) throw invalidAt(block.relationships[0], 'WITH RELATIONSHIP needs a bundle first in FROM');
  const tree: Branch[] = [{ source: rootSource, isList: false, branches: [] }];

  for (const name of block.relationships) {
    const { type, parent, child } = relationshipNamed(name, around);
    const branchAt = ({ bundleId }: RelationshipEnd): Branch | undefined =>
      tree.find(({ source }) => source.bundle?.id === bundleId);
    const [near, far] = branchAt(parent) ? [parent, child] : [child, parent];
    const holder = branchAt(near);
    const farBundle = around.names.schema.bundlesById.get(far.bundleId);
    if (!holder || !farBundle)
      throw invalidAt(name, `relationship '${name.text}' does not involve bundle '${rootSource.bundle.name}'`);

    const isFree = (candidate: ScopeSource): boolean => !tree.some(({ source }) => source === candidate);
    let source = from.scope.sources.find((candidate) => candidate.bundle === farBundle && isFree(candidate));
    if (!source) {
      const bundleName = { text: around.names.nameOf(farBundle), offset: name.offset };
      const alias = from.scope.source(bundleName.text) ? name : bundleName;
      const implied = bindSource({ kind: 'named', name: bundleName, alias, offset: name.offset }, around, forUpdate);
      source = implied.source;
      const condition = compare('=', keyOf(holder.source, near, name), keyOf(source, far, name));
      // A bare name goes on meaning the field of the bundles that the query wrote out.
      const taken = new Set(from.scope.columns.map((column) => column.name));
      const columns = [...from.scope.columns, ...source.columns.filter((column) => !taken.has(column.name))];
      from = {
        input: { kind: 'join', type: 'left', left: from.input, right: implied.input, condition },
        scope: combinedScope(from, fromSource(implied, around), name, around, columns),
      };
    }
    const isList = type === 'ManyToMany' || (near === parent && type !== '1to1');
    const branch: Branch = { source, isList, branches: [] };
    holder.branches.push(branch);
    tree.push(branch);
  }
  return { from, root: tree[0] };
}
