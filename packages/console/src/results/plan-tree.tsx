/** What EXPLAIN gives, as a tree in which each node's inputs hang below it. */
import type { VNode } from 'preact';
import { isRow, textOf } from '../api/exact-json.ts';
import { formatCount, formatMs } from '../widgets/format.ts';

interface PlanNode {
  readonly NodeType: string;
  readonly RunsOn?: string;
  readonly Cost?: number;
  readonly EstimatedRows?: number;
  readonly ActualRows?: number;
  readonly ActualTimeMs?: number;
  readonly Child?: PlanNode;
  readonly LeftChild?: PlanNode;
  readonly RightChild?: PlanNode;
  readonly Subquery?: PlanNode;
  readonly Children?: readonly PlanNode[];
}

export interface Plan {
  readonly PlanType: string;
  readonly ExecutionTree: PlanNode;
  /** Uncorrelated subqueries, which run once, before the tree. */
  readonly InitPlans?: readonly PlanNode[];
}

function inputsOf({ Child, LeftChild, RightChild, Subquery, Children = [] }: PlanNode): PlanNode[] {
  return [Child, LeftChild, RightChild, Subquery, ...Children].filter((node) => node !== undefined);
}

/** A node's time is a total over storage nodes, so it can exceed its parent's. */
function heaviest(node: PlanNode): number {
  return Math.max(node.ActualTimeMs ?? node.Cost ?? 0, ...inputsOf(node).map(heaviest));
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return value.map(describe).join(', ');
  if (!isRow(value)) return textOf(value);
  return 'Function' in value ? `${value.Function}(${value.Field})` : Object.values(value).map(describe).join(' ');
}

function Step({ node, weightMax }: { node: PlanNode; weightMax: number }): VNode {
  const {
    NodeType,
    RunsOn,
    Cost = 0,
    EstimatedRows,
    ActualRows,
    ActualTimeMs,
    Child,
    LeftChild,
    RightChild,
    Subquery,
    Children,
    ...details
  } = node;
  const inputs = inputsOf(node);
  return (
    <li>
      <div class="step card">
        <div class="grow">
          <strong>{NodeType.replace(/Node$/, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ')}</strong>{' '}
          {RunsOn && <span class="state">{RunsOn}</span>}
          <div class="details">
            {Object.entries(details)
              .filter(([, value]) => describe(value))
              .map(([name, value]) => (
                <span key={name}>
                  <span class="muted">{name}</span> <code>{describe(value)}</code>
                </span>
              ))}
          </div>
        </div>
        {EstimatedRows !== undefined && (
          <>
            <div class="figure">
              {ActualRows !== undefined && <strong>{formatCount(ActualRows, 'row')}</strong>}
              <span class="muted">{formatCount(EstimatedRows)} estimated</span>
            </div>
            <div class="figure">
              <strong>
                {ActualTimeMs === undefined ? `cost ${formatCount(Math.round(Cost))}` : formatMs(ActualTimeMs)}
              </strong>
              <span class="meter">
                <span style={{ width: `${(100 * (ActualTimeMs ?? Cost)) / (weightMax || 1)}%` }} />
              </span>
            </div>
          </>
        )}
      </div>
      {inputs.length > 0 && (
        <ul>
          {inputs.map((input, index) => (
            <Step key={index} node={input} weightMax={weightMax} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function PlanTree({ plan: { ExecutionTree, InitPlans = [] } }: { plan: Plan }): VNode {
  const weightMax = Math.max(...[ExecutionTree, ...InitPlans].map(heaviest));
  return (
    <ul class="plan" aria-label="Plan">
      <Step node={ExecutionTree} weightMax={weightMax} />
      {InitPlans.length > 0 && (
        <li>
          <p class="muted">Run once, before the plan above</p>
          <ul>
            {InitPlans.map((node, index) => (
              <Step key={index} node={node} weightMax={weightMax} />
            ))}
          </ul>
        </li>
      )}
    </ul>
  );
}
