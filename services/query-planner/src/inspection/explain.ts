/**
 * EXPLAIN: the plan that would run, as a tree. Projections and gathers are left out; each node says instead whether it
 * runs on the storage nodes or in the planner.
 */
import { inputsOf } from '@syndrdb/execution';
import { type Expression, type Schema, type Slot, unreachable } from '@syndrdb/model';
import type { GatherPlan, JoinPlan, NodeProfile, Plan, ScanPlan } from '@syndrdb/protocol';
import type { DataStatement } from '@syndrdb/syndrql';
import type { Unit } from '../binder/unit.ts';
import type { Run } from '../program.ts';
import { discard, type Result, toJson } from '../results/result.ts';
import { type StatementContext, schemaOf } from '../statement-context.ts';
import { completeDataStatement, programOf, readerFor } from '../statements/data.ts';
import { describeExpression, describeStored, type Labels } from './describe-expression.ts';

type Details = { readonly NodeType: string } & Record<string, unknown>;

const JOIN_NODES = { hash: 'HashJoinNode', merge: 'MergeJoinNode', lookup: 'IndexNestedLoopJoinNode' } as const;
const SET_NODES = { union: 'UnionNode', intersect: 'IntersectNode', except: 'ExceptNode' } as const;

function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

class Explanation {
  readonly indexesUsed = new Set<string>();
  /** The steps from the first leaf up to the root. */
  readonly steps: string[] = [];
  /** Beneath a view, costs and counts would tell how many hidden documents meet a condition of the reader's choice. */
  readonly showsFigures: boolean;
  readonly #schema: Schema;
  readonly #run: Run;
  readonly #labels: Labels;
  readonly #profiles?: ReadonlyMap<Plan, NodeProfile>;
  /** What the projections compute, so that their slots can be shown as the expressions they are. */
  readonly #definitions = new Map<Slot, Expression>();

  constructor(unit: Unit, run: Run, context: StatementContext) {
    this.#schema = schemaOf(context);
    this.#run = run;
    this.showsFigures = !unit.needs.reachBeyond(context.rights);
    this.#profiles = context.profiles;
    const hasOneSource = new Set([...unit.origins.values()].map(({ node }) => node)).size === 1;
    this.#labels = {
      slot: (slot) => {
        const name = run.plans.slotNames[slot];
        const definition = name.startsWith('(') ? this.#definitions.get(slot) : undefined;
        return definition ? this.#text(definition) : (hasOneSource && unit.origins.get(slot)?.field.name) || name;
      },
      parameter: (index) => unit.parameters[index].name,
    };
  }

  tree(plan: Plan, gather?: GatherPlan, isOnFirstPath = true): object {
    if (plan.kind === 'gather') return this.tree(plan.fragment, plan, isOnFirstPath);
    const columns = plan.kind === 'project' ? plan.columns : plan.kind === 'aggregate' ? plan.keys : [];
    for (const { slot, expression } of columns)
      if (expression.kind !== 'column') this.#definitions.set(slot, expression);
    if (plan.kind === 'project') return this.tree(plan.input, gather, isOnFirstPath);

    const inputs = plan.kind === 'subquery' ? [plan.input, plan.subquery] : inputsOf(plan);
    const children = inputs.map((input, position) => this.tree(input, gather, isOnFirstPath && position === 0));
    const details = this.#details(plan, gather);
    const step = details.NodeType.replace(/Node$/, '') + (details.IndexFields ? `(${details.IndexFields})` : '');
    if (isOnFirstPath && this.steps.at(-1) !== step) this.steps.push(step);
    return {
      ...details,
      RunsOn: gather ? 'storage-node' : 'query-planner',
      ...(this.showsFigures && this.#figures(plan)),
      ...childKeys(plan, children),
    };
  }

  #figures(plan: Plan): object {
    const profile = this.#profiles && (this.#profiles.get(plan) ?? { rows: 0, timeMs: 0 });
    return {
      Cost: rounded(plan.estimate?.cost ?? 0),
      EstimatedRows: Math.round(plan.estimate?.rows ?? 0),
      ActualRows: profile?.rows,
      ActualTimeMs: profile && rounded(profile.timeMs),
    };
  }

  #text(expression: Expression): string {
    return describeExpression(expression, this.#labels);
  }

  #count(expression: Expression | undefined): unknown {
    if (expression?.kind === 'constant') return expression.value;
    const given =
      expression?.kind === 'parameter' && this.showsFigures ? this.#run.parameters[expression.index] : undefined;
    return given ?? (expression && this.#text(expression));
  }

  #details(plan: Exclude<Plan, { kind: 'gather' | 'project' }>, gather?: GatherPlan): Details {
    switch (plan.kind) {
      case 'scan':
        return this.#scanDetails(plan, gather);
      case 'supplied':
        return { NodeType: 'SuppliedNode', Name: plan.name };
      case 'values':
        return { NodeType: 'ValuesNode' };
      case 'filter':
        return { NodeType: 'FilterNode', Predicate: this.#text(plan.predicate) };
      case 'aggregate': {
        const keys = plan.keys.map(({ expression }) => this.#text(expression));
        // The calls that an aggregate was split into all bear its name, and are shown as that one.
        const aggregates = [...new Set(plan.calls.map(({ slot }) => this.#labels.slot(slot)))].map((alias) => ({
          Function: alias.slice(0, alias.indexOf('(')),
          Field: alias.slice(alias.indexOf('(') + 1, -1),
          Alias: alias,
        }));
        const phase = { Partial: plan.isPartial || undefined };
        if (aggregates.length === 0) return { NodeType: 'DistinctNode', Fields: keys, ...phase };
        return { NodeType: 'AggregationNode', GroupBy: keys, Aggregates: aggregates, ...phase };
      }
      case 'sort': {
        const keys = plan.keys.map(({ slot, descending }) => ({
          Field: this.#labels.slot(slot),
          Direction: descending ? 'DESC' : 'ASC',
        }));
        return { NodeType: 'SortNode', OrderBy: keys, Method: plan.top ? 'top-k' : 'full' };
      }
      case 'limit':
        return {
          NodeType: 'LimitNode',
          Limit: this.#count(plan.limit),
          Offset: this.#count(plan.offset),
          Partial: plan.isPartial || undefined,
        };
      case 'join':
        return this.#joinDetails(plan);
      case 'setOperation':
        return { NodeType: SET_NODES[plan.operator], All: plan.all };
      case 'subquery':
        return {
          NodeType: 'SubqueryNode',
          Test: plan.test.kind.toUpperCase(),
          Correlated: plan.correlation.length > 0,
        };
      default:
        return unreachable(plan);
    }
  }

  #scanDetails({ bundleId, indexId, reverse, prefersPages }: ScanPlan, gather?: GatherPlan): Details {
    const bundle = this.#schema.bundlesById.get(bundleId);
    const index = bundle?.indexes.find(({ id }) => id === indexId);
    const bounds = gather?.bounds;
    const common = { BundleName: bundle?.name, Reverse: reverse || undefined };
    if (!bundle || (!index && !bounds)) return { NodeType: 'FullScanNode', ...common };
    const name = index?.name ?? 'DocumentID';
    this.indexesUsed.add(name);
    const isLookup = bounds?.equal.length === (index?.columns.length ?? 1);
    return {
      NodeType: 'IndexScanNode',
      ...common,
      IndexName: name,
      IndexFields: index?.columns.map(({ expression }) => describeStored(expression, bundle)) ?? [name],
      ScanType: isLookup
        ? `${index?.method === 'hash' ? 'hash' : 'btree'}_lookup`
        : bounds
          ? 'range_scan'
          : 'ordered_scan',
      ReadsPages: prefersPages,
    };
  }

  #joinDetails({ method, type, keys, condition }: JoinPlan): Details {
    const terms = keys.map(({ left, right }) => `${this.#text(left)} == ${this.#text(right)}`);
    return {
      NodeType: keys.length === 0 ? 'NestedLoopJoinNode' : JOIN_NODES[method],
      JoinType: type.toUpperCase(),
      Condition: [...terms, ...(condition ? [this.#text(condition)] : [])].join(' AND ') || undefined,
    };
  }
}

function childKeys(plan: Plan, children: readonly object[]): object {
  if (plan.kind === 'join') return { LeftChild: children[0], RightChild: children[1] };
  return plan.kind === 'setOperation' ? { Children: children } : { Child: children[0], Subquery: children[1] };
}

/** With `analyze` the statement really runs, writes and all. */
export async function explain(
  statement: DataStatement,
  text: string,
  analyze: boolean,
  outer: StatementContext,
): Promise<Result> {
  const context = analyze ? { ...outer, profiles: new Map<Plan, NodeProfile>() } : outer;
  const { clock } = context.services.host;
  const startMs = clock.monotonicMs();
  const program = await programOf(statement, context);
  const reader = readerFor(context);
  const run = analyze ? await program.start(context, reader) : await program.plan(context);
  if (analyze) await discard(await completeDataStatement(statement, program.statement, run, reader, context));
  const elapsedMs = clock.monotonicMs() - startMs;

  const bound = program.statement;
  const source: Plan =
    bound.kind === 'insert' && bound.documents
      ? { kind: 'values', slots: [], rows: [], estimate: { rows: bound.documents.length, cost: 0 } }
      : run.plans.main[0];
  const explanation = new Explanation(program.unit, run, context);
  const tree = explanation.tree(source);
  const initPlans = run.plans.hoisted.map((plan) => explanation.tree(plan, undefined, false));
  const queryPlan = {
    QueryType: statement.kind.toUpperCase(),
    Query: text,
    BundleName: bound.kind === 'select' ? undefined : bound.bundle.name,
    PlanType: explanation.steps.join(' -> '),
    ...(explanation.showsFigures && {
      Cost: rounded(run.plans.cost),
      EstimatedRows: Math.round(source.estimate?.rows ?? 0),
    }),
    IndexesUsed: [...explanation.indexesUsed],
    ExecutionTree: tree,
    InitPlans: initPlans.length > 0 ? initPlans : undefined,
    ...(analyze ? { Executed: true, ExecutionTimeMs: rounded(elapsedMs) } : {}),
  };
  const members = `"QueryPlan":${toJson(queryPlan)}`;
  return { kind: 'value', count: 1, json: `{${members}}`, extraKeys: members };
}
