// A horizon on a non-rectangular set, where nature keeps one kernel for all steps. Frank-Wolfe climbs the gradient
//   ∂V/∂P(s′|s,a) = Σ_t γᵗ·d_t(s)·π_t(a|s)·(c + γV_{t+1}(s′)),
// and the rectangular hull, in which nature picks anew at each step, bounds the value from above.
import { requireConvex } from "../sets/kernel-set.js";
import type { Replies } from "../solvers/replies.js";
import type { Limit, Run } from "../solvers/run.js";
import type { Side } from "../wasm/game.js";
import { Floats, requireMemory } from "../wasm/memory.js";
import { Random } from "../wasm/random.js";
import type { Payoff } from "../wasm/types.js";
import { charge } from "../wasm/work.js";
import type { Induction, Outcome } from "./induction.js";
import { readPlan, type Schedule } from "./plan.js";

/** The most steps of one climb, and the shortest of them. */
const CLIMB_STEPS = 200;
const SHORTEST_STEP = 1e-4;
/** A climb ends when its linear gain falls to this share of the allowed gap. */
const STATIONARITY = 0.01;
/** Climbs from random members, for one policy. */
const RESTARTS = 4;
/** The most policies to try, each the best one under the last one's worst kernel. */
const POLICIES = 8;

export class KernelSearch {
  /** The worst member found for the policy last attacked. */
  private readonly point: Floats;
  private readonly best: Floats;
  private readonly current: Floats;
  private readonly target: Floats;
  private readonly trial: Floats;
  private readonly payoff: Payoff & { readonly extra: Floats };
  /** The values after each step, at the member last evaluated. */
  private readonly later: Float64Array[] = [];
  private readonly random: Random;

  constructor(
    private readonly induction: Induction,
    private readonly replies: Replies,
    private readonly run: Run,
  ) {
    const { dimension, model, start } = requireConvex(replies.set, "global");
    requireMemory(8 * model.states * (model.mdp.horizon ?? 0), () => "The gradient over this horizon");
    [this.point, this.best, this.current, this.target, this.trial] = Array.from({ length: 5 }, () =>
      new Floats(dimension).copy(start),
    );
    this.payoff = {
      weights: new Floats(model.pairs).fill(1),
      values: Floats.zeros(model.states),
      extra: new Floats(model.entries),
    };
    this.random = new Random(run.settings.seed ?? 0);
  }

  /** Leaves the answer's values and first policy in the induction. */
  find(side: Side, given?: Schedule): Outcome & Record<"kernel" | "point", Floats> {
    const { induction, replies, run, point, best } = this;
    const { set, model } = replies;
    const { deterministic } = run.settings;
    const hull = induction.run({ side, schedule: given, deterministic, nominal: true, limit: run.over });
    if (hull.left > 0) return { ...hull, lower: induction.floor, kernel: set.kernelAt(best), point: best };
    const limit = run.share(1);
    let schedule = given ?? readPlan(model.mdp, hull.plan);
    let kept = { schedule, value: -side * Infinity };
    let { upper } = hull;
    let lower = -Infinity;
    for (let round = 0; round < POLICIES; round++) {
      const found = this.attack(schedule, limit);
      if (round === 0 || side * (found.value - kept.value) > 0) {
        const own = side < 0 && round > 0 ? induction.run({ side, schedule, limit: run.overdue }) : hull;
        if (own.left > 0) break;
        kept = { schedule, value: found.value };
        best.copy(point);
        upper = own.upper;
      } else if (side > 0) break;
      // No policy does better against the set than the best one does against a member.
      const reply = given ? found : induction.run({ side, kernel: set.kernelAt(point), limit: run.overdue });
      lower = Math.max(lower, side < 0 ? reply.lower : found.lower);
      run.report(kept.value, lower, upper, true);
      run.countIteration();
      if (side * (reply.value - found.value) <= STATIONARITY * run.allowedGap(found.value) || limit()) break;
      schedule = readPlan(model.mdp, reply.plan);
    }
    const kernel = set.kernelAt(best);
    return {
      ...induction.run({ side, schedule: kept.schedule, kernel, nominal: true }),
      lower,
      upper,
      kernel,
      point: best,
    };
  }

  /** Climbs from the last policy's worst member, and from a few random ones. */
  private attack(schedule: Schedule, limit: Limit): Outcome {
    const { point, current, payoff } = this;
    let worst = this.climb(schedule, point, limit);
    for (let restart = 0; restart < RESTARTS && !limit(); restart++) {
      this.random.addNormals(payoff.extra.fill(0), 1);
      this.replies.set.maximize(payoff, current);
      const found = this.climb(schedule, current, limit);
      if (!(found.value > worst.value)) continue;
      worst = found;
      point.copy(current);
    }
    return worst;
  }

  private valueAt(schedule: Schedule, point: Floats): Outcome {
    const onStep = (step: number, values: Floats): void => {
      this.later[step] = values.view.slice();
    };
    return this.induction.run({ side: 0, schedule, kernel: this.replies.set.kernelAt(point), onStep });
  }

  private climb(schedule: Schedule, point: Floats, limit: Limit): Outcome {
    const { target, trial, payoff } = this;
    const { set } = this.replies;
    let reached = this.valueAt(schedule, point);
    for (let count = 0, length = 1; count < CLIMB_STEPS && !limit(); count++, length = Math.min(1, 2 * length)) {
      this.differentiate(schedule, set.kernelAt(point).view);
      const here = payoff.extra.dot(set.kernelAt(point));
      set.maximize(payoff, target);
      const gain = payoff.extra.dot(set.kernelAt(target)) - here;
      if (!(gain > STATIONARITY * this.run.allowedGap(reached.value))) break;
      for (; ; length /= 2) {
        if (length < SHORTEST_STEP) return reached;
        const found = this.valueAt(schedule, trial.combine(1 - length, point, length, target));
        if (!(found.value - reached.value > (length * gain) / 4)) continue;
        reached = found;
        point.copy(trial);
        break;
      }
    }
    return reached;
  }

  /** Writes the gradient at the member last evaluated, whose kernel this is. */
  private differentiate(schedule: Schedule, kernel: Float64Array): void {
    const { mdp, layout, pairs, states, entries } = this.replies.model;
    const { stateStart, pairStart, next, entryCost } = layout;
    const gradient = this.payoff.extra.fill(0).view;
    const shares = new Float64Array(pairs);
    let visits = mdp.initial;
    this.later.forEach((values, step) => {
      const arrivals = new Float64Array(states);
      schedule(step, mdp, shares);
      for (let state = 0, pair = 0; state < states; state++) {
        for (; pair < stateStart[state + 1]; pair++) {
          const weight = visits[state] * shares[pair];
          for (let entry = pairStart[pair]; weight > 0 && entry < pairStart[pair + 1]; entry++) {
            gradient[entry] += weight * ((entryCost ? entryCost[entry] : 0) + mdp.discount * values[next[entry]]);
            arrivals[next[entry]] += mdp.discount * weight * kernel[entry];
          }
        }
      }
      visits = arrivals;
      charge(3 * entries + 50 * states);
    });
  }
}
