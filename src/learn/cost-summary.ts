// The costs logged for one transition, in bounded memory. A cost c between two atoms a < b gives the share
// (b − c)/(b − a) of its weight to a and the rest to b. That keeps the mean and only spreads outward, so no convex
// measure of risk falls. Spreading onto some atoms and then onto a subset of them is the same as spreading onto the
// subset at once. The grids are the multiples of a power of 2, and so nested: the order of the rows does not matter.
import { lowerBound } from "../model/lookup.js";

/** A grid has this many times the atoms that are kept in the end, so that the choice among them can follow the data. */
const OVERSAMPLING = 4;
/** An atom with less than this share of its neighbours' weight is left by rounding. */
const DUST = 1e-12;

/** Distinct costs, ascending, with their weights. */
export interface Atoms {
  readonly costs: number[];
  readonly weights: number[];
}

/** Hands an inner atom's weight to its two neighbours. */
function dissolve({ costs, weights }: Atoms, index: number): void {
  const upward = (costs[index] - costs[index - 1]) / (costs[index + 1] - costs[index - 1]);
  weights[index - 1] += weights[index] * (1 - upward);
  weights[index + 1] += weights[index] * upward;
  costs.splice(index, 1);
  weights.splice(index, 1);
}

/** Dissolves the atom that adds least to the variance, until `most` are left. The two extremes stay. */
function thin(atoms: Atoms, most: number): void {
  const { costs, weights } = atoms;
  for (let index = costs.length - 2; index > 0; index--) {
    if (costs.length > most && weights[index] < DUST * (weights[index - 1] + weights[index + 1]))
      dissolve(atoms, index);
  }
  const range = costs[costs.length - 1] - costs[0];
  while (costs.length > most) {
    let cheapest = 1;
    let least = Infinity;
    for (let index = 1; index < costs.length - 1; index++) {
      const added = weights[index] * ((costs[index] - costs[index - 1]) / range) * (costs[index + 1] - costs[index]);
      if (added >= least) continue;
      cheapest = index;
      least = added;
    }
    dissolve(atoms, cheapest);
  }
}

/** Moves the atom at `end` in to the most extreme cost that was seen, which lies short of its neighbour. */
function pullIn({ costs, weights }: Atoms, end: number, neighbour: number, extreme: number): void {
  if (costs[end] === extreme) return;
  const weight = (weights[end] * (costs[neighbour] - costs[end])) / (costs[neighbour] - extreme);
  weights[neighbour] = Math.max(0, weights[neighbour] + weights[end] - weight);
  weights[end] = weight;
  costs[end] = extreme;
}

/** The grid's point at or below a cost. One that is too many steps from 0 to count them exactly is on the grid. */
function roundDown(cost: number, step: number): number {
  return Math.abs(cost) < Number.MAX_SAFE_INTEGER * step ? Math.floor(cost / step) * step : cost;
}

/** How many of the grid's points the ascending `costs` would be spread onto. */
function countTouched(costs: readonly number[], step: number): number {
  let count = 0;
  let highest = -Infinity;
  for (const cost of costs) {
    const below = roundDown(cost, step);
    const above = cost > below ? below + step : below;
    count += Number(below > highest) + Number(above > below && above > highest);
    highest = Math.max(highest, above);
  }
  return count;
}

/** A grid so fine that it merges none of the ascending `costs`. */
function fineStep(costs: readonly number[]): number {
  const closest = costs.reduce((gap, cost, at) => (at > 0 ? Math.min(gap, cost - costs[at - 1]) : gap), Infinity);
  return Math.max(Number.MIN_VALUE, 2 ** (Math.floor(Math.log2(closest)) - 1));
}

export class CostSummary {
  private costs: number[] = [];
  private weights: number[] = [];
  /** The spacing of the grid, or 0 while every cost is kept as it is. */
  private step = 0;
  private least = Infinity;
  private greatest = -Infinity;

  /** `most` is the number of atoms that `finish` will be asked for. It may fall from call to call, but not rise. */
  add(cost: number, weight: number, most: number): void {
    if (cost < this.least) this.least = cost;
    if (cost > this.greatest) this.greatest = cost;
    this.spread(cost, weight);
    this.coarsen(OVERSAMPLING * most);
  }

  /** At most `most` atoms, at least 2, within the range of the costs. They are the costs themselves if those fit. */
  finish(most: number): Atoms {
    this.coarsen(OVERSAMPLING * most);
    const atoms = { costs: this.costs.slice(), weights: this.weights.slice() };
    const last = atoms.costs.length - 1;
    pullIn(atoms, 0, 1, this.least);
    pullIn(atoms, last, last - 1, this.greatest);
    thin(atoms, most);
    const kept = (_: number, index: number): boolean => atoms.weights[index] > 0;
    return { costs: atoms.costs.filter(kept), weights: atoms.weights.filter(kept) };
  }

  private spread(cost: number, weight: number): void {
    const { costs, step } = this;
    const below = roundDown(cost, step);
    const upward = cost > below ? (cost - below) / step : 0;
    const index = lowerBound(costs, 0, costs.length, below);
    this.deposit(index, below, weight * (1 - upward));
    if (upward > 0) this.deposit(index + 1, below + step, weight * upward);
  }

  private deposit(index: number, cost: number, weight: number): void {
    const { costs, weights } = this;
    if (index < costs.length && costs[index] === cost) {
      weights[index] += weight;
      return;
    }
    for (let place = costs.length; place > index; place--) {
      costs[place] = costs[place - 1];
      weights[place] = weights[place - 1];
    }
    costs[index] = cost;
    weights[index] = weight;
  }

  /** Moves to the finest grid on which the costs so far touch at most `room` atoms. */
  private coarsen(room: number): void {
    const { costs, weights } = this;
    if (costs.length <= room) return;
    this.step ||= fineStep(costs);
    while (countTouched(costs, this.step) > room) this.step *= 2;
    this.costs = [];
    this.weights = [];
    for (let index = 0; index < costs.length; index++) this.spread(costs[index], weights[index]);
  }
}
