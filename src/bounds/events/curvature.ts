// Bounds each state's ΔᵀBₛΔ over a slice. The form is a sum of squares of linear functions. Those of negative weight
// are dropped, and each of the others lies below its chord over the range that the slice gives it.
// The work is in z = Δ/width, without the widest event, whose change follows from ΣΔ = 0.
import { largestAt } from "../../sets/vectors.js";
import { ResidentSquares } from "../../wasm/squares.js";
import { charge } from "../../wasm/work.js";
import type { Pausing } from "../prover.js";
import type { Expansion } from "./expansion.js";
import type { Extent } from "./extent.js";
import type { Slice } from "./slice.js";

/** Each square's bound may be too large by this share of what its state has so far, or of what it may have. */
const ACCURACY = 0.03;
/** The roundings in the rest of the sum of squares, for each square. */
const ROUNDINGS = 4;

export class Curvature {
  /** By state: ΔᵀBₛΔ ≤ amount + slopes·Δ. */
  readonly amounts: Float64Array;
  readonly slopes: Float64Array[] = [];
  private readonly twins: Int32Array;
  private readonly squares: ResidentSquares;
  /** The sum of the squares, each times what it adds to the rest at the centre's occupancy. */
  private readonly blame: Float64Array;
  private readonly column: Float64Array;
  private readonly pivotColumn: Float64Array;
  private readonly form: Float64Array;
  /** The events that have a coordinate, and the one that has none. */
  private events: number[] = [];
  private pivot = 0;

  constructor(
    private readonly expansion: Expansion,
    private readonly slice: Slice,
    private readonly extent: Extent,
  ) {
    const { size } = slice.laws;
    this.twins = expansion.findTwins();
    this.amounts = new Float64Array(this.twins.length);
    for (const twin of this.twins) this.slopes.push(this.slopes[twin] ?? new Float64Array(size));
    this.squares = new ResidentSquares(size - 1);
    this.blame = new Float64Array((size - 1) ** 2);
    [this.column, this.pivotColumn, this.form] = [0, 1, 2].map(() => new Float64Array(size));
  }

  /** Writes `amounts` and `slopes`, after the extent has been measured. Amounts well below `scale` need not be exact. */
  *measure(scale: number): Pausing<void> {
    const { amounts, twins } = this;
    const visits = new Float64Array(twins.length);
    this.expansion.evaluator.solveOccupancy().view.forEach((share, state) => {
      visits[twins[state]] += Math.max(0, share);
    });
    this.chooseMetric();
    this.blame.fill(0);
    for (let state = 0; state < twins.length; state++) {
      amounts[state] = twins[state] < state ? amounts[twins[state]] : this.boundState(state, scale, visits[state]);
      yield;
    }
  }

  /** The linear function that has the largest part in the amounts. */
  chiefForm(): Float64Array {
    this.squares.matrix.view.set(this.blame);
    this.squares.split();
    this.readForm(this.descending()[0]);
    return this.form.slice();
  }

  private boundState(state: number, scale: number, visits: number): number {
    const { squares } = this;
    const slopes = this.slopes[state].fill(0);
    if (!this.writeMatrix(state)) return 0;
    let amount = squares.split();
    for (const square of this.descending()) {
      const weight = squares.weights.view[square];
      const crude = this.readForm(square) ** 2;
      amount += ROUNDINGS * squares.size * Number.EPSILON * Math.abs(weight) * crude;
      if (weight <= 0) continue;
      const slack = (ACCURACY * Math.max(amount, scale)) / weight;
      if (crude <= slack) {
        amount += weight * crude;
        continue;
      }
      // On [−fall, rise] a square lies below its chord.
      const [rise, fall] = [0, 1].map(() => Math.min(Math.sqrt(crude), this.reach(slack)));
      amount += weight * rise * fall;
      for (let event = 0; event < slopes.length; event++) slopes[event] += weight * (rise - fall) * this.form[event];
      this.addBlame(square, visits * weight * ((rise + fall) / 2) ** 2);
    }
    return amount;
  }

  private addBlame(square: number, amount: number): void {
    const { blame, squares } = this;
    const { size } = squares;
    const form = squares.forms.view.subarray(square * size, (square + 1) * size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) blame[row * size + column] += amount * form[row] * form[column];
    }
    charge(size * size);
  }

  private descending(): number[] {
    const weights = this.squares.weights.view;
    return Array.from(weights.keys()).sort((left, right) => weights[right] - weights[left]);
  }

  /** At least the largest form·Δ, with a square that is within `slack` of the best. It then negates the form. */
  private reach(slack: number): number {
    const { slice, form } = this;
    const enough = (upper: number, lower: number): boolean =>
      upper ** 2 - lower ** 2 <= Math.max(slack, ACCURACY * upper ** 2);
    // The forms have length 1 in a metric that fits the slice.
    const reach = Math.max(0, slice.expect(1).maximize(form, enough));
    for (let event = 0; event < form.length; event++) form[event] = -form[event];
    return reach;
  }

  /** Writes a square's function of Δ as `form`, and returns its largest value where every |z| ≤ 1. */
  private readForm(square: number): number {
    const { events, form, squares } = this;
    const forms = squares.forms.view;
    let largest = 0;
    form[this.pivot] = 0;
    for (let index = 0; index < events.length; index++) {
      const slope = forms[square * events.length + index];
      form[events[index]] = slope / this.extent.widths[events[index]];
      largest += Math.abs(slope);
    }
    return largest;
  }

  /** Writes the symmetric part of Bₛ in z. False if it is 0. */
  private writeMatrix(state: number): boolean {
    const { events, pivot, column, pivotColumn, expansion } = this;
    const { widths } = this.extent;
    const size = events.length;
    const matrix = this.squares.matrix.fill(0).view;
    expansion.readCurvature(state, pivot, pivotColumn);
    events.forEach((event, index) => {
      expansion.readCurvature(state, event, column);
      const offset = column[pivot] - pivotColumn[pivot];
      for (let row = 0; row < size; row++) {
        const other = events[row];
        const half = 0.5 * (column[other] - pivotColumn[other] - offset) * widths[other] * widths[event];
        matrix[row * size + index] += half;
        matrix[index * size + row] += half;
      }
    });
    charge(4 * size * size);
    return this.squares.matrix.magnitude() !== 0;
  }

  /** A metric in which the slice is about round: Σ z², and the square of each cut's function over its depth. */
  private chooseMetric(): void {
    const { widths, depths } = this.extent;
    const pivot = largestAt(widths);
    const events = Array.from(widths.keys()).filter((event) => event !== pivot);
    const size = events.length;
    this.pivot = pivot;
    this.events = events;
    const factor = this.squares.factor.fill(0).view;
    for (let index = 0; index < size; index++) factor[index * size + index] = 1;
    addToFactor(
      factor,
      Float64Array.from(events, (event) => widths[event] / widths[pivot]),
    );
    this.slice.cuts.forEach(({ slopes }, cut) => {
      const scaled = (event: number): number => ((slopes[event] - slopes[pivot]) * widths[event]) / depths[cut];
      if (depths[cut] > 0) addToFactor(factor, Float64Array.from(events, scaled));
    });
    invertLower(factor, size, this.squares.inverse.fill(0).view);
    charge(size ** 2 * (size / 3 + 3 * this.slice.cuts.length));
  }
}

/** Turns the Cholesky factor of G into that of G + v·vᵀ, by rotations. It destroys v. */
function addToFactor(factor: Float64Array, v: Float64Array): void {
  const size = v.length;
  for (let column = 0; column < size; column++) {
    const norm = Math.hypot(factor[column * size + column], v[column]);
    const [cosine, sine] = [factor[column * size + column] / norm, v[column] / norm];
    for (let row = column; row < size; row++) {
      const entry = factor[row * size + column];
      factor[row * size + column] = cosine * entry + sine * v[row];
      v[row] = cosine * v[row] - sine * entry;
    }
  }
}

function invertLower(lower: Float64Array, size: number, inverse: Float64Array): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = row === column ? 1 : 0;
      for (let inner = column; inner < row; inner++) sum -= lower[row * size + inner] * inverse[inner * size + column];
      inverse[row * size + column] = sum / lower[row * size + row];
    }
  }
}
