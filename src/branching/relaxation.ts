// A lower bound on the risk of every policy in a box. Let member k's best policy in the box have the action values Qₖ.
// Any policy π of the box then has Vₖ(π) = Vₖ* + Σ d(s)·(π·Qₖ − least π·Qₖ)(s), with no term negative. Lower bounds on
// the visits d give a linear function below Vₖ, and the least risk of those functions is the bound.
import type { Pausing } from "../bounds/prover.js";
import { Floats, Runs } from "../wasm/memory.js";
import { charge } from "../wasm/work.js";
import type { Panel } from "./panel.js";

/** A share is not split below this width. */
const NARROWEST_SHARE = 1e-9;
/** Rounds in which the members that have weight get the better bounds on their visits. */
const RAISING_ROUNDS = 2;

export class Relaxation {
  /** By member: the excess of each pair over its decision's least, the least visits, and the last values. */
  private readonly excess: Runs;
  private readonly leastVisits: Runs;
  private readonly guesses: Runs;
  private readonly regrets: Floats;
  private readonly wishes: Floats;
  private readonly byDecision: Floats;
  /** The member that last closed a box alone comes first. */
  private readonly order: number[];

  constructor(
    private readonly panel: Panel,
    private readonly deterministic: boolean,
  ) {
    const { size, decisions } = panel.box;
    const { risk, process } = panel.members;
    this.excess = new Runs(risk.count, size);
    this.leastVisits = new Runs(risk.count, decisions);
    this.guesses = new Runs(risk.count, process.values.length);
    this.regrets = new Floats(decisions);
    this.wishes = new Floats(size);
    this.byDecision = new Floats(decisions);
    this.order = Array.from({ length: risk.count }, (_, member) => member);
  }

  /** Whether a member's value alone is a lower bound on the risk. */
  private decides(member: number): boolean {
    const { caps, side } = this.panel.members.risk;
    return side > 0 && caps.view[member] === 1;
  }

  /** Bounds the panel's box. Below `cutoff` it leaves a good policy in the minimax. */
  *bound(cutoff: number, tolerance: number): Pausing<number> {
    const { order, excess, leastVisits } = this;
    const { box, minimax, members } = this.panel;
    const { process, risk } = members;
    for (let place = 0; place < order.length; place++) {
      const member = order[place];
      if (!risk.caps.view[member]) continue;
      const kernel = members.select(member);
      const optimum = process.optimize(box, kernel, this.guesses.each[member], excess.each[member]);
      if (optimum >= cutoff && this.decides(member)) {
        order.unshift(...order.splice(place, 1));
        return optimum;
      }
      minimax.offsets.view[member] = optimum;
      process.boundVisits(box, kernel, leastVisits.each[member]);
      box.cut(excess.each[member], leastVisits.each[member], minimax.slopes.each[member]);
      yield;
    }
    // Weights that help the policy may change with it, so there only the members' own optima count.
    if (risk.side < 0) {
      minimax.solve(tolerance);
      return risk.weigh(minimax.offsets, minimax.weights) - this.rounding();
    }
    const raised = new Set<number>();
    for (let round = 0; ; round++) {
      const bound = minimax.solve(tolerance) - this.rounding();
      const due = order.filter((member) => minimax.weights.view[member] > 0 && !raised.has(member));
      if (bound >= cutoff || !process.raiseVisits || round === RAISING_ROUNDS || due.length === 0) return bound;
      for (const member of due) {
        raised.add(member);
        process.raiseVisits(box, members.select(member), leastVisits.each[member]);
        box.cut(excess.each[member], leastVisits.each[member], minimax.slopes.each[member]);
        yield;
      }
    }
  }

  private rounding(): number {
    const { risk, offsets, weights } = this.panel.minimax;
    return risk.rounding(offsets, weights);
  }

  /** After `bound`: drops policies of the box whose risk is above `cutoff`. False if that is all of them. */
  narrow(cutoff: number): boolean {
    const { box, minimax } = this.panel;
    const { offsets, weights, slopes, risk } = minimax;
    if (risk.side < 0) return true;
    if (!box.narrow(minimax.mixed, cutoff - offsets.dot(weights) + this.rounding(), this.deterministic)) return false;
    return this.order.every(
      (member) =>
        !this.decides(member) || box.narrow(slopes.each[member], cutoff - offsets.view[member], this.deterministic),
    );
  }

  /**
   * After `bound`, and once the panel has judged `policy`: the pair to branch on, or −1. It lies in the decision that
   * does most to set the policy's risk apart from the bound.
   */
  choosePair(policy: Floats): number {
    const { panel, byDecision, deterministic } = this;
    const { box, minimax } = panel;
    const sums = [this.regrets.fill(0), this.wishes.fill(0)];
    for (const member of this.order) {
      const weight = minimax.weights.view[member] + panel.weights.view[member];
      if (!(weight > 0)) continue;
      const counted = deterministic || minimax.risk.side < 0 ? 0 : 1;
      byDecision.combine(1, panel.visits.each[member], -counted, this.leastVisits.each[member]);
      box.addRegrets(policy, this.excess.each[member], byDecision, weight, sums);
    }
    const [regrets, wishes, shares] = [this.regrets.view, this.wishes.view, policy.view];
    const [lower, upper] = [box.lower.view, box.upper.view];
    let [chosen, most] = [-1, 0];
    for (let decision = 0; decision < box.decisions; decision++) {
      if (!(regrets[decision] > most)) continue;
      for (let pair = box.start[decision], strongest = 0; pair < box.start[decision + 1]; pair++) {
        const width = upper[pair] - lower[pair];
        const claim = width * (deterministic ? shares[pair] : Math.sign(upper[pair] - shares[pair]) * wishes[pair]);
        if (claim > strongest && width > NARROWEST_SHARE) [chosen, most, strongest] = [pair, regrets[decision], claim];
      }
    }
    charge(200 + 5 * box.size);
    return chosen;
  }
}
