/**
 * A bound statement with its plans. One that has parameters is planned for their values five times; after that a plan
 * made without knowing them is kept, if it costs about as much.
 */

import { canFail } from '@syndrdb/execution';
import {
  type BundleRecord,
  inSteps,
  resumable,
  rowsOfBatch,
  type Schema,
  type Slot,
  type Steps,
  type Value,
  workCount,
} from '@syndrdb/model';
import type { Plan } from '@syndrdb/protocol';
import { paced } from '@syndrdb/runtime';
import { withoutValues } from './access/withheld-values.ts';
import type { Surroundings } from './binder/context.ts';
import { expressionsIn, type Logical } from './binder/logical.ts';
import { type Binding, bindForRun } from './binder/run-binding.ts';
import { REUSABLE_ARGUMENTS_MAX, type Unit } from './binder/unit.ts';
import { BundleStatistics } from './optimizer/bundle-statistics.ts';
import { planLogical } from './optimizer/optimizer.ts';
import { Planning } from './optimizer/planning.ts';
import { WORK_BEFORE_PAUSE, withinPlanningLimit } from './planning-limit.ts';
import type { Reader } from './reading/reader.ts';
import { clientRightsIn, type StatementContext, schemaOf } from './statement-context.ts';

const CUSTOM_PLANS_MIN = 5;
const GENERIC_COST_TOLERANCE = 1.1;
/** A generic plan that looks far cheaper than all the custom ones has only guessed too few rows. */
const GENERIC_COST_SHARE_MIN = 0.5;
/** What planning again would cost, in the optimizer's units. */
const PLANNING_COST = 100;
/** One text is bound once for each database and each combination of argument types, up to this many. */
const VARIANTS_MAX = 16;

export interface Query {
  readonly input: Logical;
  readonly slots: readonly Slot[];
}

/** What the binder made of a statement. */
export interface Bound {
  readonly queries: readonly Query[];
}

export interface Plans {
  /** One for each of the statement's queries. */
  readonly main: readonly Plan[];
  /** One for each of the unit's hoisted queries. */
  readonly hoisted: readonly Plan[];
  readonly slotNames: readonly string[];
  readonly cost: number;
}

export interface Run {
  readonly plans: Plans;
  readonly parameters: readonly Value[];
  /** Whether a view's own expression could fail on a value that the client may not read. Errors must then quote none. */
  readonly withholdsValues: boolean;
}

export class Program<Statement extends Bound> {
  readonly unit: Unit;
  readonly statement: Statement;
  readonly #statistics = new Map<BundleRecord, BundleStatistics>();
  #generic?: Plans;
  #canViewFail?: boolean;
  #customCount = 0;
  #customCostTotal = 0;

  constructor(unit: Unit, statement: Statement) {
    this.unit = unit;
    this.statement = statement;
  }

  /** Plans, but runs nothing. */
  async plan(context: StatementContext): Promise<Run> {
    const { transaction, services, rights } = context;
    this.unit.needs.check(rights, transaction.snapshot.catalog);
    for (const bundle of this.unit.bundles) {
      const stored = transaction.storedForm(bundle);
      const statistics = stored
        ? (services.statistics.current(stored) ??
          (await services.statistics.refresh(stored, transaction.snapshot, context.cancellation)))
        : BundleStatistics.EMPTY;
      if (statistics === this.#statistics.get(bundle)) continue;
      this.#statistics.set(bundle, statistics);
      this.#generic = undefined;
    }
    const { clock } = services.host;
    const inputs = { args: context.args, nowMs: transaction.nowMs, rows: context.rows };
    const converted = paced(clock, context.cancellation, () => this.unit.parameterValues(inputs));
    const parameters = converted instanceof Promise ? await converted : converted;
    const workBefore = workCount();
    const chosen = paced(clock, context.cancellation, () => this.#choosePlans(context, parameters));
    const plans = chosen instanceof Promise ? await chosen : chosen;
    if (workCount() - workBefore > WORK_BEFORE_PAUSE) await clock.nextTurn();
    return { plans, parameters, withholdsValues: this.#withholdsValues(context) };
  }

  /** Plans, and runs the hoisted queries. */
  async start(context: StatementContext, reader: Reader): Promise<Run> {
    const run = await this.plan(context);
    const { needs } = this.unit;
    if (needs.includesWrite) needs.noteIn(context.transaction.usedRights, context.rights);
    let { parameters } = run;
    try {
      for (const [position, { parameter, slot }] of this.unit.hoisted.entries()) {
        for await (const batch of reader.run(run.plans.hoisted[position], parameters, context.firing?.supplied)) {
          parameters = parameters.with(parameter, rowsOfBatch([slot], batch)[0][0]);
        }
      }
    } catch (error) {
      throw run.withholdsValues ? withoutValues(error) : error;
    }
    return { ...run, parameters };
  }

  #withholdsValues(context: StatementContext): boolean {
    const { viewQueries, needs } = this.unit;
    if (viewQueries.length === 0 || !needs.reachBeyond(clientRightsIn(context))) return false;
    this.#canViewFail ??= viewQueries.some((query) => expressionsIn(query).some(canFail));
    return this.#canViewFail;
  }

  #choosePlans(context: StatementContext, parameters: readonly Value[]): Plans {
    const { planCounts, args, rows, services } = context;
    const known = (): (Value | undefined)[] =>
      this.unit.parameters.map(({ read }, index) => (read ? parameters[index] : undefined));
    const mode = services.settings.planCacheMode;
    const varies = (args.length > 0 || rows !== undefined) && this.unit.bundles.size > 0;
    if (!varies || mode === 'force_generic_plan' || (mode === 'auto' && this.#customCount >= CUSTOM_PLANS_MIN)) {
      this.#generic ??= inSteps(this, 'generic', () => this.#optimize(context, varies ? [] : known()));
      const { cost } = this.#generic;
      const usualCost = this.#customCostTotal / this.#customCount;
      const isAsGood =
        cost <= GENERIC_COST_TOLERANCE * usualCost + PLANNING_COST &&
        cost >= GENERIC_COST_SHARE_MIN * usualCost - PLANNING_COST;
      if (!varies || mode !== 'auto' || isAsGood) {
        if (planCounts) planCounts.generic++;
        return this.#generic;
      }
    }
    const custom = inSteps(this, 'custom', () => this.#optimize(context, known()));
    this.#customCount++;
    this.#customCostTotal += custom.cost;
    if (planCounts) planCounts.custom++;
    return custom;
  }

  #optimize({ transaction }: StatementContext, parameters: readonly (Value | undefined)[]): Steps<Plans> {
    const planning = new Planning(this.unit, {
      statistics: this.#statistics,
      parameters,
      canUseIndex: (bundle, index) =>
        transaction.canUseIndex(bundle, index) && !this.#statistics.get(bundle)?.invalidIndexIds.has(index.id),
    });
    let cost = 0;
    const optimize = ({ input, slots }: Query): Plan => {
      const planned = planLogical(input, { predicates: [], slots: new Set(slots) }, planning);
      cost += planned.cost;
      return planned.plan;
    };
    const optimizeAll = (): Plans => {
      cost = 0;
      const hoisted = this.unit.hoisted.map(({ input, slot }) => optimize({ input, slots: [slot] }));
      return { hoisted, main: this.statement.queries.map(optimize), slotNames: planning.slotNames, cost };
    };
    return resumable(() => withinPlanningLimit(optimizeAll));
  }
}

function variantOf({ database, args }: StatementContext): string {
  // No program is kept under this key.
  if (args.length > REUSABLE_ARGUMENTS_MAX) return '';
  let key = database;
  for (const { type, form } of args) key += form === 'text' ? ` "${type}` : ` ${type}`;
  return key;
}

/** Programs live as long as the syntax they were made from, which the command cache or a session keeps. */
export class ProgramCache<Syntax extends object, Statement extends Bound> {
  readonly #bind: (syntax: Syntax, around: Surroundings) => Statement;
  readonly #variants = new WeakMap<Syntax, Map<string, { schema: Schema; program: Program<Statement> }>>();

  constructor(bind: (syntax: Syntax, around: Surroundings) => Statement) {
    this.#bind = bind;
  }

  /** Any change to the database's schema, made through any planner, makes a new `Schema` and so a new program. */
  get(syntax: Syntax, context: StatementContext): Program<Statement> | Promise<Program<Statement>> {
    const schema = schemaOf(context);
    const key = variantOf(context);
    const known = this.#variants.get(syntax)?.get(key);
    const isHit = known?.schema === schema;
    context.services.metrics.planCacheLookups[isHit ? 'hit' : 'miss']++;
    if (isHit) return known.program;

    const keep = ({ unit, statement }: Binding<Statement>): Program<Statement> => {
      const program = new Program(unit, statement);
      if (unit.isForOneRun) return program;
      const earlier = this.#variants.get(syntax);
      const variants = earlier && earlier.size < VARIANTS_MAX ? earlier : new Map();
      this.#variants.set(syntax, variants.set(key, { schema, program }));
      return program;
    };
    const binding = bindForRun((around) => this.#bind(syntax, around), context.args, context);
    return binding instanceof Promise ? binding.then(keep) : keep(binding);
  }
}
