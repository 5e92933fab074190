// Merges the repeats of a log as it streams by, in memory proportional to the number of distinct transitions.
import { CostSummary } from "./cost-summary.js";

/** The outcomes that a transition keeps: `most`, unless all whose costs vary would then pass `total` between them. */
const OUTCOMES = { most: 32, fewest: 3, total: 1_000_000 } as const;

/** 2³² over the golden ratio. */
const MULTIPLIER = 0x9e3779b1 | 0;
/** A slot holds a transition's state, action and next state, and its number plus 1. */
const [STATE, ACTION, NEXT, NUMBER, SLOT] = [0, 1, 2, 3, 4];
const FIRST_SLOTS = 64;

function mix(hash: number, key: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ key, MULTIPLIER);
}

/** The transitions are numbered in order of first appearance. An amount is a cost or a reward, and 0 if there are none. */
export class TransitionCounter {
  /** Open addressing, at most half full. */
  private slots = new Int32Array(SLOT * FIRST_SLOTS);
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  /** By transition: its total weight, its first amount, and a summary once another has differed. */
  private readonly weights: number[] = [];
  private readonly amounts: number[] = [];
  private readonly summaries: (CostSummary | undefined)[] = [];
  private noisy = 0;
  private mostOutcomes: number;

  /** A transition with up to `exact` distinct amounts keeps them, however large the log. */
  constructor(private readonly exact = 0) {
    this.mostOutcomes = Math.max(OUTCOMES.most, exact);
  }

  get size(): number {
    return this.weights.length;
  }

  private findSlot(state: number, action: number, next: number): number {
    const { slots } = this;
    let slot = SLOT * (mix(mix(mix(0, state), action), next) >>> this.shift);
    while (
      slots[slot + NUMBER] > 0 &&
      (slots[slot + STATE] !== state || slots[slot + ACTION] !== action || slots[slot + NEXT] !== next)
    )
      slot = (slot + SLOT) & (slots.length - 1);
    return slot;
  }

  /** The keys are 32-bit integers, and the weight is positive. True if the transition is new. */
  add(state: number, action: number, next: number, weight: number, amount: number): boolean {
    const slot = this.findSlot(state, action, next);
    const transition = this.slots[slot + NUMBER] - 1;
    if (transition < 0) {
      this.weights.push(weight);
      this.amounts.push(amount);
      this.summaries.push(undefined);
      this.fill(slot, state, action, next, this.size);
      if (2 * SLOT * this.size > this.slots.length) this.grow();
      return true;
    }
    const summary = this.summaries[transition];
    if (summary) summary.add(amount, weight, this.mostOutcomes);
    else if (amount !== this.amounts[transition]) this.summarize(transition).add(amount, weight, this.mostOutcomes);
    this.weights[transition] += weight;
    return false;
  }

  private summarize(transition: number): CostSummary {
    const affordable = Math.min(OUTCOMES.most, Math.floor(OUTCOMES.total / ++this.noisy));
    this.mostOutcomes = Math.max(affordable, OUTCOMES.fewest, this.exact);
    const summary = new CostSummary();
    summary.add(this.amounts[transition], this.weights[transition], this.mostOutcomes);
    this.summaries[transition] = summary;
    return summary;
  }

  private fill(slot: number, state: number, action: number, next: number, number: number): void {
    const { slots } = this;
    slots[slot + STATE] = state;
    slots[slot + ACTION] = action;
    slots[slot + NEXT] = next;
    slots[slot + NUMBER] = number;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + NUMBER] === 0) continue;
      const [state, action, next] = [old[slot + STATE], old[slot + ACTION], old[slot + NEXT]];
      this.fill(this.findSlot(state, action, next), state, action, next, old[slot + NUMBER]);
    }
  }

  /** Visits the outcomes of each transition in turn. */
  forEachOutcome(visit: (transition: number, weight: number, amount: number) => void): void {
    this.summaries.forEach((summary, transition) => {
      const atoms = summary?.finish(this.mostOutcomes);
      if (!atoms) visit(transition, this.weights[transition], this.amounts[transition]);
      atoms?.costs.forEach((amount, index) => {
        visit(transition, atoms.weights[index], amount);
      });
    });
  }
}
