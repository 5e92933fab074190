import { wasm } from "../../wasm/instance.js";
import { allocateStruct, Floats, Integers } from "../../wasm/memory.js";
import { charge } from "../../wasm/work.js";
import { type Constraints, emptySet } from "./constraints.js";
import { type Row, rowSize } from "./rows.js";

/** The convex solver of assembly/region, on a region that is not empty. */
export class ResidentRegion {
  /** The `Region` of assembly/region/region.ts. */
  readonly pointer = allocateStruct();
  readonly size: number;
  /** A box around the region. */
  readonly lower: Floats;
  readonly upper: Floats;
  /** A member, at the minimum of the last curve. */
  readonly anchor: Floats;
  private readonly direction: Floats;
  private readonly member: Floats;
  private readonly answers: Floats;
  private readonly savedBox: Floats[];

  /** `actions` is the most functions that a saddle point will involve. */
  constructor(constraints: Constraints, actions = 0) {
    const { lower, upper, scale, curves, boxReasons, inequalities } = constraints;
    const size = scale.length;
    const terms = curves.flatMap((curve) => curve.terms);
    const box = [...scale].flatMap((unit, index): Row[] => {
      if (lower[index] > upper[index] + 1e-12 * unit) {
        throw emptySet(`${boxReasons[2 * index]()} conflicts with ${boxReasons[2 * index + 1]()}`);
      }
      return [1, -1].map((sign) => ({ columns: [index], coefficients: [sign / unit], offset: 0 }));
    });
    const rows = [...terms, ...box, ...inequalities];
    const starts = [0];
    for (const row of rows) starts.push(starts[starts.length - 1] + row.columns.length);
    const [rowStart, column] = [rows.length + 1 + actions, starts[rows.length] + actions * (size + 1)].map(
      (length) => new Integers(length),
    );
    const coefficient = new Floats(column.length);
    const offset = new Floats(rowStart.length);
    rowStart.view.set(starts);
    column.view.set(rows.flatMap((row) => row.columns));
    coefficient.view.set(rows.flatMap((row) => row.coefficients));
    offset.view.set(rows.map((row) => row.offset));

    const stride = size + 2;
    const vectors = Floats.zeros(14 * stride);
    const vector = (index: number, values: ArrayLike<number> = []): Floats => {
      vectors.view.set(values, index * stride);
      return vectors.part(index * stride, size);
    };
    this.size = size;
    this.lower = vector(
      0,
      lower.map((bound, index) => Math.min(bound, upper[index])),
    );
    this.upper = vector(1, upper);
    vector(2, scale);
    this.anchor = vector(
      3,
      constraints.guess.map((value, index) => Math.min(Math.max(value, lower[index]), upper[index])),
    );
    this.direction = new Floats(size);
    this.member = new Floats(size);
    this.answers = Floats.zeros((8 * size + 61) * (2 * size + 1));
    this.savedBox = [new Floats(size), new Floats(size)];
    wasm.describeRegion(
      this.pointer,
      size,
      terms.length,
      rows.length,
      rowStart.pointer,
      column.pointer,
      coefficient.pointer,
      offset.pointer,
      Floats.from(terms.map((term) => term.count)).pointer,
      Floats.zeros(8 * curves.length + 8).pointer,
      vectors.pointer,
      new Floats(rowStart.length).pointer,
      new Floats(terms.length).pointer,
      new Floats(stride ** 2).pointer,
      Floats.zeros(2 * stride ** 2).pointer,
      this.answers.pointer,
    );

    const conflicts = wasm.enterPolyhedron(this.pointer, Floats.from(scale.map((unit) => unit ** -2)).pointer);
    if (conflicts > 0) {
      const prices = vector(5).part(0, conflicts).view;
      const active = new Int32Array(prices.buffer, vector(4).pointer, conflicts);
      const reasons = [...boxReasons, ...inequalities.map((row) => row.reason)];
      const culprits = [...active].filter((_, index) => prices[index] > 1e-6 * prices[conflicts - 1]);
      const names = [...new Set(culprits.map((row) => reasons[row - terms.length]()))];
      const more = names.length > 6 ? `; and ${names.length - 6} more` : "";
      throw emptySet(`no parameters satisfy all of these: ${names.slice(0, 6).join("; ")}${more}`);
    }
    this.addCurves(constraints);
    // The bounds lose digits in a box that is far wider than the region.
    const loose = (): number =>
      this.upper.view.reduce((sum, most, index) => sum + (most - this.lower.view[index]) / scale[index], 0);
    for (let last = Infinity, width = loose(); width > 100 * size && width < last / 2; width = loose()) {
      last = width;
      Array.from(this.tighten());
    }
  }

  private addCurves({ curves, scale }: Constraints): void {
    let start = 0;
    for (const { name, terms, limit } of curves) {
      let noise = 0;
      let smallest = Infinity;
      for (const term of terms) {
        noise += 4e-16 * (term.count || 1) * (Math.abs(term.offset) + rowSize(term, scale));
        smallest = Math.min(smallest, term.count || 1);
      }
      const least = wasm.addCurve(this.pointer, start, start + terms.length, limit, noise, smallest);
      start += terms.length;
      if (least <= limit * (1 + 1e-9) + 100 * noise) continue;
      const [factor, excess] = [Math.sqrt(least), least].map((value) => Number(value.toPrecision(6)));
      const need = terms[0].count ? `a radius of ${excess}` : `${factor} times its radius`;
      throw emptySet(`${name} would need ${need} to reach a valid kernel that the rest of the region allows`);
    }
  }

  /** Charges for the solves since the last call. */
  account(): void {
    charge(wasm.takeRegionWork(this.pointer));
  }

  /** Writes the member nearest to `point`, in Σ weights·Δ² if they are given. */
  project(point: Floats, member: Floats, weights?: Floats): void {
    wasm.projectOntoRegion(this.pointer, point.pointer, weights?.pointer ?? 0, member.pointer);
    this.account();
  }

  /** Writes a member that maximises direction·ξ, and returns an upper bound on that maximum. */
  maximize(direction: Floats, member: Floats): number {
    const bound = wasm.maximizeOverRegion(this.pointer, direction.pointer, member.pointer);
    this.account();
    return bound;
  }

  /** Runs `work` on the part of the region that lies in a box: its lower corner, then its upper. */
  within(box: Floats, work: () => void): void {
    const { lower, upper, savedBox, answers, size } = this;
    savedBox[0].copy(lower);
    savedBox[1].copy(upper);
    lower.copy(box);
    upper.copy(box.part(size, size));
    answers.fill(0);
    work();
    answers.fill(0);
    lower.copy(savedBox[0]);
    upper.copy(savedBox[1]);
    charge(answers.length / 2);
  }

  /** Shrinks the box to the least one around the region, pausing after each parameter. */
  *tighten(): Generator<void, void> {
    const { direction, member, lower, upper } = this;
    for (let index = 0; index < this.size; index++) {
      direction.fill(0).view[index] = 1;
      upper.view[index] = Math.min(
        upper.view[index],
        wasm.solveOracle(this.pointer, direction.pointer, member.pointer),
      );
      direction.view[index] = -1;
      lower.view[index] = Math.max(
        lower.view[index],
        -wasm.solveOracle(this.pointer, direction.pointer, member.pointer),
      );
      this.account();
      yield;
    }
  }
}
