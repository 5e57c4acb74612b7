/** Binds a statement for one run. Knowing the run, the binder can pause in long lists and fill them with its arguments. */
import { type Steps, startResumable, Unfinished, workCount } from '@syndrdb/model';
import { Pacer } from '@syndrdb/runtime';
import { WORK_BEFORE_PAUSE, withinPlanningLimit } from '../planning-limit.ts';
import { type StatementContext, surroundingsOf } from '../statement-context.ts';
import type { Argument } from './arguments.ts';
import type { Surroundings } from './context.ts';
import { Unit } from './unit.ts';

export interface Binding<Statement> {
  readonly unit: Unit;
  readonly statement: Statement;
}

function* completed<Statement>(
  started: Binding<Statement> | Unfinished<Binding<Statement>>,
): Steps<Binding<Statement>> {
  const binding = started instanceof Unfinished ? yield* started.steps : started;
  for (const steps of binding.unit.run?.deferred ?? []) yield* steps;
  binding.unit.endRun();
  yield;
  return binding;
}

/** A short statement makes no promise. */
export function bindForRun<Statement>(
  bind: (around: Surroundings) => Statement,
  args: readonly Argument[],
  context: StatementContext,
): Binding<Statement> | Promise<Binding<Statement>> {
  const { clock } = context.services.host;
  const workBefore = workCount();
  let latest: Unit | undefined;
  const started = startResumable(() => {
    const unit = Unit.forRun(args, latest);
    latest = unit;
    return { unit, statement: withinPlanningLimit(() => bind(surroundingsOf(context, unit))) };
  });
  if (started instanceof Unfinished || started.unit.run?.deferred.length) {
    return new Pacer(clock, context.cancellation).finish(completed(started));
  }
  started.unit.endRun();
  // Optimizing comes next, and cannot pause.
  return workCount() - workBefore > WORK_BEFORE_PAUSE ? clock.nextTurn().then(() => started) : started;
}
