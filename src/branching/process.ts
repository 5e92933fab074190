// What the branching asks of one kernel, whatever the question. A policy has one number for each pair of each decision,
// and a decision is a state or, with a horizon, a state at one step.
import { isTerminal } from "../model/lookup.js";
import type { Evaluator } from "../wasm/evaluator.js";
import { Floats, Runs, requireMemory } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";
import { PolicyBox } from "../wasm/policy-box.js";
import { actionValues, addInflow, policyUpdate, scaleByState } from "../wasm/rows.js";
import { charge } from "../wasm/work.js";

/** Policy iteration in a box ends after this many rounds. Its bound holds at any of them. */
const MOST_ROUNDS = 50;
/** Up to this many states, the least visits to each are worth a table of all pairs of states. */
const LARGEST_TABLE = 64;
/** The residual of an iterative solve for the visits. */
const VISIT_ACCURACY = 1e-10;
/** The work of a call beside that of its routines. */
const CALL_WORK = 300;
/** The operations of an update besides those of its sums. */
const OTHER_ROUNDINGS = 8;
/** A search needs room above both bounds' allowances in order to end. */
const GAP_MARGIN = 8;
/** The arrays by pair and step that a horizon needs at least. */
const STEP_ARRAYS = 4;

export interface Process {
  /** Where each decision's pairs start. */
  readonly start: Int32Array;
  /** By state, those of the last evaluation at the first step. */
  readonly values: Floats;
  evaluate(policy: Floats, kernel: Floats): number;
  /** These four are about the last evaluation. The error is a proven bound. */
  error(policy: Floats, kernel: Floats): number;
  narrowestGap(policy: Floats): number;
  writeVisits(policy: Floats, kernel: Floats, visits: Floats): void;
  writeActionValues(kernel: Floats, result: Floats): void;
  /**
   * Writes action values Q, and returns a b such that each policy of the box has a value of at least
   * b + Σ visits·(π·Q − the box's least π·Q). `guess` holds values by state, from one call to the next.
   */
  optimize(box: PolicyBox, kernel: Floats, guess: Floats, result: Floats): number;
  /** Writes lower bounds on the visits of every policy of the box. */
  boundVisits(box: PolicyBox, kernel: Floats, visits: Floats): void;
  /** Raises those bounds at a greater cost, if it can. */
  readonly raiseVisits?: (box: PolicyBox, kernel: Floats, visits: Floats) => void;
}

/** A discounted total, or one that is sure to end. */
export class Stationary implements Process {
  readonly start: Int32Array;
  readonly values: Floats;
  readonly raiseVisits: Process["raiseVisits"];
  private readonly byState: Floats;
  private readonly byPair: Floats;

  constructor(private readonly evaluator: Evaluator) {
    const { model } = evaluator;
    this.start = model.layout.stateStart;
    this.values = evaluator.values;
    this.byState = new Floats(model.states);
    this.byPair = new Floats(model.pairs);
    if (model.states > LARGEST_TABLE) return;
    const scratch = PolicyBox.visitScratch(model);
    this.raiseVisits = (box, kernel, visits) => box.raiseVisits(model, kernel, scratch, visits);
  }

  evaluate(policy: Floats, kernel: Floats): number {
    // Each call brings another member's rows into the cache.
    charge(CALL_WORK + 10 * this.evaluator.model.entries);
    return this.evaluator.evaluate(policy, kernel);
  }

  error(policy: Floats, kernel: Floats): number {
    return this.evaluator.valueError(policy, kernel);
  }

  narrowestGap(policy: Floats): number {
    return this.evaluator.narrowestGap(policy);
  }

  writeVisits(_policy: Floats, _kernel: Floats, visits: Floats): void {
    visits.copy(this.evaluator.solveOccupancy());
  }

  writeActionValues(kernel: Floats, result: Floats): void {
    this.evaluator.actionValues(kernel, result);
  }

  optimize(box: PolicyBox, kernel: Floats, guess: Floats, result: Floats): number {
    const { evaluator, values, byState: updated } = this;
    const { criterion, initial } = evaluator.model;
    values.copy(guess);
    for (let round = 0; ; round++) {
      evaluator.actionValues(kernel, result);
      const policy = box.pour(result, updated);
      const loss = criterion.total(Math.max(0, values.largestExcess(updated)));
      // Values from another box can lie below this one's, which `loss` does not show.
      if (round > 0 && (loss <= evaluator.narrowestGap(policy) / GAP_MARGIN || round === MOST_ROUNDS)) {
        guess.copy(values);
        return initial.dot(values) - loss - 2 * evaluator.rounding(policy);
      }
      this.evaluate(policy, kernel);
    }
  }

  /** The visits of a process that plays only the box's lower bounds, and otherwise stops. */
  boundVisits({ lower }: PolicyBox, kernel: Floats, visits: Floats): void {
    const { byState: inflow, byPair } = this;
    const { model, chain } = this.evaluator;
    chain.update(lower, kernel);
    chain.solveTransposed(model.initial, visits.copy(model.initial), VISIT_ACCURACY);
    scaleByState(model, visits, lower, byPair);
    addInflow(model, byPair, kernel, inflow.copy(model.initial));
    const residual = model.states * Math.max(0, visits.largestExcess(inflow));
    const error = model.criterion.total(residual + model.pairs * Number.EPSILON * visits.magnitude());
    visits.combine(1, visits, -error, inflow.fill(1));
    charge(CALL_WORK);
  }
}

/** A horizon, by backward induction. */
export class Staged implements Process {
  readonly start: Int32Array;
  readonly values: Floats;
  /** The values before each step, and at the horizon. */
  private readonly table: Runs;
  /** The values of ending, in terminal states, and 0 in the others. */
  private readonly stops: Floats;
  private readonly byPair: Floats;

  /** `ends` holds the value of ending in each state. */
  constructor(
    private readonly model: ResidentModel,
    private readonly steps: number,
    ends: Float64Array,
  ) {
    const { states, pairs, layout } = model;
    requireMemory(8 * STEP_ARRAYS * steps * (states + pairs), () => `One model for all of ${steps} steps`);
    this.start = new Int32Array(steps * states + 1).map(
      (_, decision) => Math.floor(decision / states) * pairs + layout.stateStart[decision % states],
    );
    this.table = new Runs(steps + 1, states);
    this.table.each[steps].view.set(ends);
    [this.values] = this.table.each;
    this.stops = Floats.from(ends.map((cost, state) => (isTerminal(layout, state) ? cost : 0)));
    this.byPair = new Floats(pairs);
  }

  /** One step's part of an array by pair. */
  at(step: number, byPair: Floats): Floats {
    return byPair.part(step * this.model.pairs, this.model.pairs);
  }

  /** Calls `update` from the last step to the first, and returns the value at the start. */
  private induce(update: (step: number, later: Floats, values: Floats) => void): number {
    const { each } = this.table;
    for (let step = this.steps - 1; step >= 0; step--) {
      update(step, each[step + 1], each[step]);
      each[step].combine(1, each[step], 1, this.stops);
    }
    charge(CALL_WORK + 100 * this.steps);
    return this.model.initial.dot(this.values);
  }

  evaluate(policy: Floats, kernel: Floats): number {
    return this.induce((step, later, values) => policyUpdate(this.model, this.at(step, policy), kernel, later, values));
  }

  /** The steps do not expand an error, so their roundings add up. */
  error(policy: Floats): number {
    const { model, table, steps } = this;
    let size = 0;
    for (let step = 0; step < steps; step++)
      size += table.each[step + 1].magnitude() + model.costSize(this.at(step, policy));
    charge(steps * (100 + model.states + model.pairs));
    const terms = model.longestRow + model.mostActions + OTHER_ROUNDINGS;
    return Number.EPSILON * (terms * size + model.states * this.values.magnitude());
  }

  narrowestGap(policy: Floats): number {
    return GAP_MARGIN * this.error(policy);
  }

  writeVisits(policy: Floats, kernel: Floats, visits: Floats): void {
    const { model, byPair } = this;
    const { states } = model;
    for (let step = 0; step < this.steps; step++) {
      const present = visits.part(step * states, states);
      if (step === 0) present.copy(model.initial);
      else addInflow(model, byPair, kernel, present.fill(0));
      scaleByState(model, present, this.at(step, policy), byPair);
    }
    charge(100 * this.steps);
  }

  writeActionValues(kernel: Floats, result: Floats): void {
    for (let step = 0; step < this.steps; step++)
      actionValues(this.model, kernel, this.table.each[step + 1], this.at(step, result));
  }

  optimize(box: PolicyBox, kernel: Floats, _guess: Floats, result: Floats): number {
    const { model, table } = this;
    const value = this.induce((step, later) => {
      actionValues(model, kernel, later, this.at(step, result));
      box.pour(result, table.all, step * model.states, (step + 1) * model.states);
    });
    return value - 2 * this.error(box.best);
  }

  boundVisits({ lower }: PolicyBox, kernel: Floats, visits: Floats): void {
    this.writeVisits(lower, kernel, visits);
    visits.combine(1 - Number.EPSILON * this.steps * (this.model.pairs + OTHER_ROUNDINGS), visits, 0, visits);
  }
}
