// Builds a layout row by row, and keeps for each pair where it came from.
import type { Layout } from "../../model/types.js";

export type Outcome = [next: number, cost: number, mass: number];

export class Writer {
  readonly stateStart = [0];
  readonly pairStart = [0];
  readonly pairAction: number[] = [];
  readonly next: number[] = [];
  readonly probability: number[] = [];
  readonly costs: number[] = [];
  readonly source: number[] = [];
  readonly visits: number[] = [];

  /** The masses need not sum to 1, and the outcomes may come in any order. */
  row(action: number, source: number, visits: number, outcomes: Outcome[]): void {
    const { next, costs, probability } = this;
    const first = next.length;
    const total = outcomes.reduce((sum, outcome) => sum + outcome[2], 0);
    for (const [target, cost, mass] of outcomes.sort((left, right) => left[0] - right[0] || left[1] - right[1])) {
      const last = next.length - 1;
      if (last >= first && next[last] === target && costs[last] === cost) probability[last] += mass / total;
      else {
        next.push(target);
        costs.push(cost);
        probability.push(mass / total);
      }
    }
    this.pairAction.push(action);
    this.pairStart.push(next.length);
    this.source.push(source);
    this.visits.push(visits);
  }

  endState(): void {
    this.stateStart.push(this.pairAction.length);
  }

  layout(): Layout {
    const { pairStart, costs } = this;
    const first = Float64Array.from(this.pairAction, (_, pair) => costs[pairStart[pair]]);
    let varies = false;
    for (let pair = 0, entry = 0; pair < first.length && !varies; pair++)
      for (; entry < pairStart[pair + 1]; entry++) varies ||= costs[entry] !== first[pair];
    return {
      stateStart: Int32Array.from(this.stateStart),
      pairAction: Int32Array.from(this.pairAction),
      pairStart: Int32Array.from(pairStart),
      next: Int32Array.from(this.next),
      probability: Float64Array.from(this.probability),
      pairCost: varies ? first.fill(0) : first,
      entryCost: varies ? Float64Array.from(costs) : undefined,
    };
  }
}
