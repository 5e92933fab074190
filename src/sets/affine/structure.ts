// Reads the directions of an affine set into the sparse form of assembly/region/directions.ts.
import { visitEntries } from "../../model/entries.js";
import { describePair, lowerBound } from "../../model/lookup.js";
import { findOutcome, outcomeCost } from "../../model/outcomes.js";
import { visitTable } from "../../model/tables.js";
import type { Layout, Mdp } from "../../model/types.js";
import { layoutWith } from "../../model/widen.js";
import type { Row } from "../../wasm/region.js";
import { check } from "../fields.js";
import { rowValue } from "./rows.js";

/** The solver's matrices are dense in the parameters. */
const MOST_PARAMETERS = 1000;
/** A direction's row that sums to less than this share of its largest weight is meant to sum to 0. */
const BALANCED = 1e-9;
/** Below this share, that weight has no digit in which to correct the sum. */
const WEIGHT_ROUNDING = 2e-16;
/** How far rounding may take a probability below 0, or a row's sum from 1. */
const KERNEL_SLACK = 1e-9;

/** The map from parameters to kernels. A shift is one parameter's weight on one entry. */
export class Structure {
  readonly parameters: number;
  /** The model's layout, with the transitions that the directions open. */
  readonly layout: Layout;
  /** By entry, where its shifts start. */
  readonly shiftStart: Int32Array;
  readonly entry: number[] = [];
  readonly parameter: number[] = [];
  readonly weight: number[] = [];
  /** By parameter, a bound on the ℓ₁ norm of each row of its direction. */
  readonly motion: Float64Array;
  /** By pair, the sum of its row less 1, where that depends on ξ. It must be 0. */
  readonly imbalances = new Map<number, Row>();

  constructor(
    readonly mdp: Mdp,
    given: unknown,
  ) {
    const directions = check.list(given, "directions");
    this.parameters = directions.length;
    if (directions.length === 0 || directions.length > MOST_PARAMETERS) {
      throw check.error(`An affine set needs 1 to ${MOST_PARAMETERS} directions, but it has ${directions.length}.`);
    }
    this.motion = new Float64Array(directions.length);
    this.layout = layoutWith(mdp, (open) => {
      for (let index = 0; index < directions.length; index++) {
        const specification = { check, name: `directions[${index}]`, field: "weight" };
        visitTable(
          mdp,
          directions[index],
          specification,
          (pair, next, weight, cost) => weight !== 0 && open(pair, next, cost),
        );
      }
    });
    const { entries, parameters, weights } = this.collect(directions);

    // A counting sort by entry keeps the parameters ascending, so that repeats end up side by side.
    const ends = new Int32Array(this.layout.next.length + 1);
    for (const entry of entries) ends[entry + 1]++;
    for (let entry = 1; entry < ends.length; entry++) ends[entry] += ends[entry - 1];
    const order = new Int32Array(entries.length);
    for (let shift = 0; shift < entries.length; shift++) order[ends[entries[shift]]++] = shift;
    this.shiftStart = new Int32Array(ends.length);
    for (let entry = 0, place = 0; entry < ends.length - 1; entry++) {
      while (place < ends[entry]) {
        const parameter = parameters[order[place]];
        let weight = 0;
        while (place < ends[entry] && parameters[order[place]] === parameter) weight += weights[order[place++]];
        if (weight === 0) continue;
        this.entry.push(entry);
        this.parameter.push(parameter);
        this.weight.push(weight);
      }
      this.shiftStart[entry + 1] = this.entry.length;
    }
  }

  /** Lists the shifts, with more that make every row sum to 0. Where the imbalances are 0, these change nothing. */
  private collect(directions: ArrayLike<unknown>): Record<"entries" | "parameters" | "weights", number[]> {
    const { mdp, layout } = this;
    const { pairAction, pairStart, next: successors } = mdp.layout;
    const [entries, parameters, weights]: number[][] = [[], [], []];
    const [sum, norm, largest, largestEntry] = [0, 0, 0, 0].map(() => new Float64Array(pairAction.length));
    for (let parameter = 0; parameter < directions.length; parameter++) {
      const touched: number[] = [];
      const push = (entry: number, weight: number): void => {
        entries.push(entry);
        parameters.push(parameter);
        weights.push(weight);
      };
      const specification = {
        check,
        name: `directions[${parameter}]`,
        field: "weight",
        suitsEach: (weight: number) => weight === 0,
      };
      visitEntries(mdp, layout, directions[parameter], specification, (entry, weight, pair) => {
        if (weight === 0) return;
        if (largest[pair] === 0) touched.push(pair);
        if (Math.abs(weight) > largest[pair]) {
          largest[pair] = Math.abs(weight);
          largestEntry[pair] = entry;
        }
        sum[pair] += weight;
        norm[pair] += Math.abs(weight);
        push(entry, weight);
      });
      for (const pair of touched) {
        if (Math.abs(sum[pair]) > BALANCED * largest[pair]) {
          const row = this.imbalances.get(pair) ?? { columns: [], coefficients: [], offset: 0 };
          row.columns.push(parameter);
          row.coefficients.push(sum[pair]);
          this.imbalances.set(pair, row);
          const first = pairStart[pair];
          push(findOutcome(layout, pair, successors[first], outcomeCost(mdp.layout, pair, first)), -sum[pair]);
        } else if (Math.abs(sum[pair]) > WEIGHT_ROUNDING * largest[pair]) push(largestEntry[pair], -sum[pair]);
        this.motion[parameter] = Math.max(this.motion[parameter], norm[pair] + Math.abs(sum[pair]));
        sum[pair] = norm[pair] = largest[pair] = 0;
      }
    }
    return { entries, parameters, weights };
  }

  /** One entry's probability as a function of ξ. */
  row(entry: number): Row {
    const start = this.shiftStart[entry];
    const end = this.shiftStart[entry + 1];
    const offset = this.layout.probability[entry];
    return { columns: this.parameter.slice(start, end), coefficients: this.weight.slice(start, end), offset };
  }

  describe(entry: number): string {
    const { pairStart, next } = this.layout;
    return describePair(this.mdp, lowerBound(pairStart, 0, pairStart.length, entry + 1) - 1, next[entry]);
  }

  /** One finite number per parameter. */
  vector(given: unknown, name: string): Float64Array {
    const list = check.list(given, name, this.parameters, "direction");
    return Float64Array.from(list, (value, index) => check.number(value, `${name}[${index}]`));
  }

  /** The kernel at `point`, which must be valid up to rounding. */
  kernel(point: ArrayLike<number>, name: string): Float64Array {
    const kernel = this.layout.probability.slice();
    for (let shift = 0; shift < this.entry.length; shift++) {
      kernel[this.entry[shift]] += this.weight[shift] * point[this.parameter[shift]];
    }
    for (const [pair, row] of this.imbalances) {
      const excess = rowValue(row, point);
      if (Math.abs(excess) < KERNEL_SLACK) continue;
      throw check.error(`At ${name}, the probabilities of ${describePair(this.mdp, pair)} sum to ${1 + excess}.`);
    }
    return kernel.map((value, entry) => {
      if (value > -KERNEL_SLACK) return Math.max(0, value);
      throw check.error(`At ${name}, the probability of ${this.describe(entry)} is ${value}, below 0.`);
    });
  }
}
