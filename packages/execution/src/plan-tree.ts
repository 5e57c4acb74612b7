/** Questions about the shape of a plan. */
import { type Slot, unreachable } from '@syndrdb/model';
import type { Plan, ScanPlan } from '@syndrdb/protocol';

/** A gather's fragment and a subquery's plan count as inputs. */
export function inputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'scan':
    case 'supplied':
    case 'values':
      return [];
    case 'gather':
      return [plan.fragment];
    case 'filter':
    case 'project':
    case 'aggregate':
    case 'sort':
    case 'limit':
      return [plan.input];
    case 'join':
      return [plan.left, plan.right];
    case 'setOperation':
      return plan.inputs.map((input) => input.plan);
    case 'subquery':
      return [plan.input, plan.subquery];
    default:
      return unreachable(plan);
  }
}

export function outputSlots(plan: Plan): readonly Slot[] {
  switch (plan.kind) {
    case 'scan':
    case 'supplied':
    case 'project':
    case 'setOperation':
      return plan.columns.map(({ slot }) => slot);
    case 'values':
    case 'join':
      return plan.slots;
    case 'gather':
      return outputSlots(plan.fragment);
    case 'filter':
    case 'sort':
    case 'limit':
      return outputSlots(plan.input);
    case 'aggregate':
      return [...plan.keys, ...plan.calls].map(({ slot }) => slot);
    case 'subquery':
      return [...outputSlots(plan.input), plan.slot];
    default:
      return unreachable(plan);
  }
}

export function scanOf(fragment: Plan): ScanPlan {
  if (fragment.kind === 'scan') return fragment;
  const [input] = inputsOf(fragment);
  if (!input) throw new Error(`a fragment ends in ${fragment.kind}, not in a scan`);
  return scanOf(input);
}
