// Merges the repeats of a log as it streams by, in memory proportional to the number of distinct transitions.
import { mix } from "../model/hash.js";
import { CostSummary } from "./cost-summary.js";
import { PendingAmounts } from "./pending-amounts.js";

/** The outcomes that a transition keeps: `most`, unless all whose costs vary would then pass `total` between them. */
const OUTCOMES = { most: 32, fewest: 3, total: 1_000_000 } as const;

/** A slot holds a transition's state, action and next state, and its number plus 1. */
const [STATE, ACTION, NEXT, NUMBER, SLOT] = [0, 1, 2, 3, 4];
const FIRST_SLOTS = 64;

/** The transitions are numbered in order of first appearance. An amount is a cost or a reward, and 0 if there are none. */
export class TransitionCounter {
  /** Open addressing, at most half full. */
  private slots = new Int32Array(SLOT * FIRST_SLOTS);
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  /** By transition: its total weight and its amount, or else a summary once two amounts have differed. */
  private readonly weights: number[] = [];
  private readonly amounts: number[] = [];
  private readonly summaries: (CostSummary | undefined)[] = [];
  private pending: PendingAmounts | undefined;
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
    // NaN, which marks a transition that has a summary, equals nothing.
    if (amount === this.amounts[transition]) this.weights[transition] += weight;
    else this.addVarying(transition, weight, amount);
    return false;
  }

  private addVarying(transition: number, weight: number, amount: number): void {
    if (!Number.isNaN(this.amounts[transition])) this.summarize(transition);
    this.pending ??= new PendingAmounts();
    if (this.pending.add(transition, amount, weight)) this.drain();
  }

  private drain(): void {
    this.pending?.drain(this.size, (transition, amount, weight) =>
      this.summaries[transition]?.add(amount, weight, this.mostOutcomes),
    );
  }

  private summarize(transition: number): void {
    const affordable = Math.min(OUTCOMES.most, Math.floor(OUTCOMES.total / ++this.noisy));
    this.mostOutcomes = Math.max(affordable, OUTCOMES.fewest, this.exact);
    const summary = new CostSummary();
    summary.add(this.amounts[transition], this.weights[transition], this.mostOutcomes);
    this.summaries[transition] = summary;
    this.amounts[transition] = Number.NaN;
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
    this.drain();
    this.summaries.forEach((summary, transition) => {
      const atoms = summary?.finish(this.mostOutcomes);
      if (!atoms) visit(transition, this.weights[transition], this.amounts[transition]);
      atoms?.costs.forEach((amount, index) => {
        visit(transition, atoms.weights[index], amount);
      });
    });
  }
}
