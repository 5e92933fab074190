// A local search for a policy of low risk. Each member's value is replaced by its tangent. A policy that may randomise
// steps to the tangents' least risk within a trust region. A deterministic one takes the switches that they rate best.
import type { Pausing } from "../bounds/prover.js";
import { Floats } from "../wasm/memory.js";
import { charge } from "../wasm/work.js";
import type { Panel } from "./panel.js";

const MOST_STEPS = 200;
/** A step must promise this share of the allowed gap. */
const LEAST_GAIN = 0.01;
/** The trust region grows after a step that gains the first share of its promise, and shrinks below the second. */
const GAIN = { ample: 0.6, poor: 0.2 };
const RADIUS_FACTOR = 2.5;
/** Where no batch of switches gains, this many are tried alone. */
const SINGLE_SWITCHES = 8;
/** Visits that every decision is granted, so that one which is never reached still gets a good action. */
const RARE_VISITS = 1e-12;

export class Descent {
  private readonly trial: Floats;
  private readonly byPair: Floats;

  /** `onGain` is called with each better policy. */
  constructor(
    private readonly panel: Panel,
    private readonly deterministic: boolean,
    private readonly allowedGap: (value: number) => number,
    private readonly onGain: (policy: Floats, value: number) => void,
  ) {
    this.trial = new Floats(panel.box.size);
    this.byPair = new Floats(panel.box.size);
  }

  /** Improves `policy` in place, and returns its risk. It changes the panel's box. */
  descend(policy: Floats): Pausing<number> {
    return this.deterministic ? this.switchActions(policy) : this.shiftShares(policy);
  }

  private *linearize(policy: Floats): Pausing<number> {
    const { panel, byPair } = this;
    const { box, minimax } = panel;
    box.open();
    return yield* panel.judge(policy, (member, kernel) => {
      const slopes = minimax.slopes.each[member];
      panel.members.process.writeActionValues(kernel, byPair);
      box.cut(byPair, panel.visits.each[member], slopes, RARE_VISITS);
      minimax.offsets.view[member] = panel.values.view[member] - slopes.dot(policy);
    });
  }

  private *shiftShares(policy: Floats): Pausing<number> {
    const { panel, trial } = this;
    const { box, minimax } = panel;
    let value = yield* this.linearize(policy);
    for (let step = 0, radius = 1; step < MOST_STEPS; step++) {
      const least = LEAST_GAIN * this.allowedGap(value);
      const [shares, lower, upper] = [policy.view, box.lower.view, box.upper.view];
      for (let pair = 0; pair < box.size; pair++) {
        lower[pair] = Math.max(0, shares[pair] - radius);
        upper[pair] = Math.min(1, shares[pair] + radius);
      }
      minimax.solve(least);
      const promised = value - minimax.riskAt(trial.copy(minimax.policy));
      if (!(promised > least)) break;
      const gain = value - (yield* panel.judge(trial));
      if (gain > 0) {
        this.onGain(policy.copy(trial), value - gain);
        value = yield* this.linearize(policy);
      }
      if (gain > GAIN.ample * promised) radius = Math.min(1, radius * RADIUS_FACTOR);
      else if (!(gain > GAIN.poor * promised)) radius /= RADIUS_FACTOR;
    }
    return value;
  }

  private *switchActions(policy: Floats): Pausing<number> {
    let value = yield* this.linearize(policy);
    for (let step = 0, batch = Infinity; step < MOST_STEPS; step++, batch *= 2) {
      const toBeat = value - LEAST_GAIN * this.allowedGap(value);
      const switches = this.rankSwitches(policy, toBeat);
      let reached = Infinity;
      batch = Math.min(batch, switches.length);
      for (let first = 0; first < Math.min(SINGLE_SWITCHES, switches.length); ) {
        reached = yield* this.panel.judge(this.apply(policy, switches.slice(first, first + batch)));
        if (reached < toBeat) break;
        if (batch > 1) batch >>= 1;
        else first++;
      }
      if (!(reached < toBeat)) break;
      this.onGain(policy.copy(this.trial), reached);
      value = yield* this.linearize(policy);
    }
    return value;
  }

  /** Each decision with its best switch, if the tangents say that this beats `toBeat`. The best comes first. */
  private rankSwitches(policy: Floats, toBeat: number): number[][] {
    const { box, minimax } = this.panel;
    minimax.rateSwitches(policy, this.byPair);
    const [rates, best] = [this.byPair.view, box.pour(this.byPair).view];
    const switches: number[][] = [];
    for (let decision = 0, pair = 0; decision < box.decisions; decision++) {
      for (; pair < box.start[decision + 1]; pair++)
        if (best[pair] && rates[pair] < toBeat) switches.push([decision, pair]);
    }
    charge(500 + 200 * switches.length);
    return switches.sort((left, right) => rates[left[1]] - rates[right[1]]);
  }

  private apply(policy: Floats, switches: readonly number[][]): Floats {
    const { start } = this.panel.box;
    const { view } = this.trial.copy(policy);
    for (const [decision, pair] of switches) view.fill(0, start[decision], start[decision + 1])[pair] = 1;
    return this.trial;
  }
}
