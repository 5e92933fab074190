// Backward induction over a horizon, in which nature may pick anew at each step. The operators are monotone and do not
// expand, so the errors of the steps add up. Where all costs have one sign, relative errors add up too.
import type { Mdp } from "../model/types.js";
import type { Replies } from "../solvers/replies.js";
import type { Limit } from "../solvers/run.js";
import { forEachCost } from "../total/cycles.js";
import { distances, graphOf, reversed } from "../total/graph.js";
import type { Side } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";
import { type Plan, PlanWriter, type Schedule } from "./plan.js";

/** Stands for the chances that underflow. */
const UNDERFLOW = 1e-300;

export interface Pass {
  /** How the policy chooses, unless there is a `schedule`. */
  readonly side: Side;
  readonly schedule?: Schedule;
  /** Whether the policy must choose one action, even where mixing would gain. */
  readonly deterministic?: boolean;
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
  /** The steps that a limit kept the pass from. */
  readonly left: number;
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
  private readonly ends: Floats;
  /** The least and the greatest of all costs, terminal values and 0. */
  private readonly least: number;
  private readonly most: number;

  /** `periods` are opened without the terminal values of `mdp`. The last of them holds until the horizon. */
  constructor(
    private readonly mdp: Mdp,
    periods: readonly Replies[],
  ) {
    const { states, sign } = periods[0].model;
    this.stages = periods.map((replies) => ({ replies, policy: Floats.zeros(replies.model.pairs) }));
    this.values = new Floats(states);
    this.nominalValues = new Floats(states);
    this.ends = Floats.from(mdp.endCosts?.map((cost) => sign * cost) ?? new Float64Array(states));
    const ranges = periods.map(({ model }) => model.criterion.costRange());
    this.least = ranges.reduce((least, { lower }) => Math.min(least, lower), 0);
    this.most = ranges.reduce((most, { upper }) => Math.max(most, upper), 0);
    if (periods.length === 1 && periods[0].game.box) this.delay(periods[0]);
  }

  /** A state's value stays 0 until the steps left can reach a cost, so its pairs need no work until then. */
  private delay({ model, game }: Replies): void {
    const { layout, states } = model;
    const possible = new Uint8Array(model.entries).fill(1);
    const paying = this.ends.view.slice();
    forEachCost(layout, possible, undefined, (state) => {
      paying[state] = 1;
    });
    const seeds = [...paying.keys()].filter((state) => paying[state]);
    if (2 * seeds.length > states) return;
    const delays = game.delays.view;
    distances(reversed(graphOf(layout, possible)), seeds).forEach((distance, state) => {
      if (distance > 0) delays.fill(distance, layout.stateStart[state], layout.stateStart[state + 1]);
    });
  }

  /** No policy costs less than this, under any kernel. */
  get floor(): number {
    const end = this.ends.view.reduce((least, cost) => Math.min(least, cost), 0);
    return (end + (this.mdp.horizon ?? 0) * this.least) * (1 + 4 * Number.EPSILON);
  }

  run({ side, schedule, deterministic, kernel, onStep, nominal, limit }: Pass): Outcome {
    const { mdp, stages, values, nominalValues, ends } = this;
    const writer = new PlanWriter();
    values.copy(ends);
    nominalValues.copy(values);
    let [error, errorShare] = [0, 0];
    let step = mdp.horizon ?? 0;
    for (let hasPolicy = false; step > 0 && !(hasPolicy && limit?.()); hasPolicy = true) {
      const { replies, policy } = stages[Math.min(--step, stages.length - 1)];
      const { game, model, attained } = replies;
      const chooses = schedule ? 0 : side;
      game.age = (mdp.horizon ?? 0) - step;
      onStep?.(step, values);
      schedule?.(step, model.mdp, policy.view);
      const mixes = !kernel && replies.shared && chooses < 0 && !deterministic;
      if (kernel) game.pairValues(values, kernel, attained, schedule && policy);
      else if (mixes) replies.saddle(values, policy);
      else replies.respond(values, schedule && policy);
      const changed: number[] | undefined = chooses && !mixes ? [] : undefined;
      if (changed) replies.choose(policy, chooses, 0, (state) => changed.push(state));
      // The kernel of step 0 is reported, so all of its rows must belong to one member.
      const after = step === 0 && !kernel && replies.shared && chooses > 0 ? values.view.slice() : undefined;
      const bounds = kernel ? attained : replies.bounds;
      const errors = game.average(policy, chooses, [attained, bounds], replies.rounding, ends, values);
      error = mdp.discount * error + errors.largest;
      errorShare += errors.share * (1 + errorShare);
      if (after) replies.respond(Floats.from(after), policy);
      if (nominal) {
        game.pairValues(nominalValues, model.nominal, attained, policy);
        game.average(policy, 0, [attained, attained], 0, ends, nominalValues);
      }
      writer.add(step, model.layout, policy.view, changed);
    }
    return { ...this.enclose(step, error, errorShare), plan: writer.finish(), left: step };
  }

  /** The value at the start, with its bounds. If steps are `left`, they can bring any costs and lead anywhere. */
  private enclose(left: number, error: number, errorShare: number): Omit<Outcome, "plan" | "left"> {
    const { mdp, values, least, most } = this;
    const ends = this.ends.view;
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
      // A chance lies between 0 and its terminal value, whatever the errors so far.
      if (mdp.chance) return ends.reduce((found, each) => extreme(found, each), 0);
      const last = values.view.reduce((found, each, state) => extreme(found, each, ends[state]), 0);
      return (last + (index ? error + left * most : left * least - error)) * (1 + 4 * Number.EPSILON);
    });
    return { value, nominalValue, lower, upper };
  }
}
