// Backward induction over a horizon, in which nature may pick anew at each step. The operators are monotone and do not
// expand, so the errors of the steps add up. Where all costs have one sign, relative errors add up too.
import type { Mdp } from "../model/types.js";
import type { Replies } from "../solvers/replies.js";
import type { Limit } from "../solvers/run.js";
import type { Side } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import { charge } from "../wasm/work.js";
import { type Plan, PlanWriter, type Schedule } from "./plan.js";

/** Stands for the chances that underflow. */
const UNDERFLOW = 1e-300;

export interface Pass {
  /** How the policy chooses, unless there is a `schedule`. */
  readonly side: Side;
  readonly schedule?: Schedule;
  /** If given, nature keeps it. */
  readonly kernel?: Floats;
  /** Called before each step, with the values after it. */
  readonly onStep?: (step: number, values: Floats) => void;
  /** Asks for the policy's value under the centre too. */
  readonly nominal?: boolean;
  readonly limit?: Limit;
}

export interface Outcome {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  readonly nominalValue: number;
  readonly plan: Plan;
}

/** The model of one period, with the policy at its last step. */
interface Stage {
  readonly replies: Replies;
  readonly policy: Floats;
}

export class Induction {
  /** Those of step 0 after a pass. */
  readonly values: Floats;
  readonly stages: readonly Stage[];
  private readonly nominalValues: Floats;
  /** By state, the value of ending there. */
  private readonly ends: Float64Array;
  /** The least and the greatest of all costs, terminal values and 0. */
  private readonly least: number;
  private readonly most: number;
  /** The largest error of the last step's values, and the same as a share of each. */
  private error = 0;
  private errorShare = 0;

  /** `periods` are opened without the terminal values of `mdp`. The last of them holds until the horizon. */
  constructor(
    private readonly mdp: Mdp,
    periods: readonly Replies[],
  ) {
    const { states, sign } = periods[0].model;
    this.stages = periods.map((replies) => ({ replies, policy: Floats.zeros(replies.model.pairs) }));
    this.values = new Floats(states);
    this.nominalValues = new Floats(states);
    this.ends = mdp.endCosts?.map((cost) => sign * cost) ?? new Float64Array(states);
    const ranges = periods.map(({ model }) => model.criterion.costRange());
    this.least = ranges.reduce((least, { lower }) => Math.min(least, lower), 0);
    this.most = ranges.reduce((most, { upper }) => Math.max(most, upper), 0);
  }

  run({ side, schedule, kernel, onStep, nominal, limit }: Pass): Outcome {
    const { mdp, stages, values, nominalValues, ends } = this;
    const writer = new PlanWriter();
    values.view.set(ends);
    nominalValues.copy(values);
    let [error, errorShare] = [0, 0];
    let step = mdp.horizon ?? 0;
    for (let hasPolicy = false; step > 0 && !(hasPolicy && limit?.()); hasPolicy = true) {
      const stage = stages[Math.min(--step, stages.length - 1)];
      const { replies, policy } = stage;
      const { game, model, attained } = replies;
      const chooses = schedule ? 0 : side;
      onStep?.(step, values);
      schedule?.(step, model.mdp, policy.view);
      const mixes = !kernel && replies.shared && chooses < 0;
      if (kernel) game.pairValues(values, kernel, attained, schedule && policy);
      else if (mixes) replies.saddle(values, policy);
      else replies.respond(values, schedule && policy);
      if (chooses && !mixes) replies.choose(policy, chooses);
      // The kernel of step 0 is reported, so all of its rows must belong to one member.
      const after = step === 0 && !kernel && replies.shared && chooses > 0 ? values.view.slice() : undefined;
      this.update(stage, chooses, kernel ? attained : replies.bounds, values);
      error = mdp.discount * error + this.error;
      errorShare += this.errorShare * (1 + errorShare);
      if (after) replies.respond(Floats.from(after), policy);
      if (nominal) {
        game.pairValues(nominalValues, model.nominal, attained, policy);
        this.update(stage, 0, attained, nominalValues);
      }
      writer.add(step, model.layout, policy.view);
    }
    return { ...this.enclose(step, error, errorShare), plan: writer.finish() };
  }

  /** Sets `target` to the policy's mean of the pairs' values, and measures how far the exact update may be from it. */
  private update({ replies, policy }: Stage, side: Side, pairBounds: Floats, target: Floats): void {
    const { model, rounding } = replies;
    const { stateStart } = model.layout;
    const [shares, attained, bounds] = [policy.view, replies.attained.view, pairBounds.view];
    const [sizes, values] = [replies.game.sizes.view, target.view];
    let [error, errorShare] = [0, 0];
    for (let state = 0, pair = 0; state < model.states; state++) {
      let value = pair < stateStart[state + 1] ? 0 : this.ends[state];
      let slack = 0;
      let best = -Infinity;
      for (; pair < stateStart[state + 1]; pair++) {
        const doubt = rounding * sizes[pair];
        if (side) best = Math.max(best, (side > 0 ? bounds[pair] : -attained[pair]) + doubt);
        if (!shares[pair]) continue;
        value += shares[pair] * attained[pair];
        slack += shares[pair] * (bounds[pair] - attained[pair] + doubt);
      }
      values[state] = value;
      slack = Math.max(slack, best - side * value);
      if (slack > error) error = slack;
      if (slack > errorShare * Math.abs(value) + UNDERFLOW) errorShare = slack / Math.abs(value);
    }
    [this.error, this.errorShare] = [error, errorShare];
    charge(10 * model.pairs);
  }

  /** The value at the start, with its bounds. If steps are `left`, they can bring any costs and lead anywhere. */
  private enclose(left: number, error: number, errorShare: number): Omit<Outcome, "plan"> {
    const { mdp, values, ends, least, most } = this;
    const atStart = (vector: Float64Array): number =>
      mdp.initial.reduce((sum, chance, state) => sum + chance * vector[state], 0);
    const [value, nominalValue] = [values.view, this.nominalValues.view].map(atStart);
    const oneSign = [1, -1].some(
      (sign) => sign * least >= 0 && sign * most >= 0 && ends.every((cost) => sign * cost >= 0),
    );
    const starts = mdp.initial.filter(Boolean).length + 1;
    const relative =
      oneSign && errorShare < 1 ? errorShare * Math.abs(value) + (value && UNDERFLOW * (mdp.horizon ?? 0)) : Infinity;
    const slack = Math.min(error, relative) + starts * Number.EPSILON * atStart(values.view.map(Math.abs));
    if (left === 0) return { value, nominalValue, lower: value - slack, upper: value + slack };
    const [lower, upper] = [Math.min, Math.max].map((extreme, index) => {
      const last = values.view.reduce((found, each, state) => extreme(found, each, ends[state]), 0);
      return (last + (index ? error + left * most : left * least - error)) * (1 + 4 * Number.EPSILON);
    });
    return { value, nominalValue, lower, upper };
  }
}
