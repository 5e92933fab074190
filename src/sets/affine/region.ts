// Hands a checked region to the convex solver, and says why if it is empty.
import { type RegionDefinition, RegionSolver, type Row } from "../../wasm/region.js";
import { type Constraints, emptySet } from "./constraints.js";
import { rowSize } from "./rows.js";

/** Bounds that cross by fewer scales than this do so by rounding, and fix the parameter. */
const BOUND_ROUNDING = 1e-12;
/** The most constraints that a message names. */
const MOST_NAMED = 6;
/** A box with a mean width of this many scales is tightened, for as long as that halves it. */
const LOOSE_WIDTH = 100;
/** The relative rounding of one term of a curve. */
const TERM_ROUNDING = 4e-16;
/** The least level is itself computed, so it may exceed the limit by this share, and this multiple of the noise. */
const LIMIT_SLACK = 1e-9;
const NOISE_FACTOR = 100;

/** What the solver needs of a checked set. */
export type RegionConstraints = Pick<
  Constraints,
  "lower" | "upper" | "scale" | "curves" | "boxReasons" | "guess" | "inequalities"
>;

function define(constraints: RegionConstraints, inequalities: readonly Row[], actions: number): RegionDefinition {
  const { lower, upper, scale, curves, boxReasons, guess } = constraints;
  const terms = curves.flatMap((curve) => curve.terms);
  const box = [...scale].flatMap((unit, index): Row[] => {
    if (lower[index] > upper[index] + BOUND_ROUNDING * unit) {
      throw emptySet(`${boxReasons[2 * index]()} conflicts with ${boxReasons[2 * index + 1]()}`);
    }
    return [1, -1].map((sign) => ({ columns: [index], coefficients: [sign / unit], offset: 0 }));
  });
  return {
    rows: [...terms, ...box, ...inequalities],
    counts: terms.map((term) => term.count),
    curves: curves.length,
    lower: lower.map((bound, index) => Math.min(bound, upper[index])),
    upper,
    scale,
    guess: guess.map((value, index) => Math.min(Math.max(value, lower[index]), upper[index])),
    actions,
  };
}

/** The convex solver, on a region that is not empty. */
export class ResidentRegion extends RegionSolver {
  /** `actions` is the most functions that a saddle point will involve. */
  constructor(constraints: RegionConstraints, actions = 0) {
    const { scale, boxReasons, inequalities } = constraints;
    const definition = define(constraints, inequalities, actions);
    super(definition);
    const { size } = this;
    const culprits = this.enterPolyhedron(scale);
    if (culprits) {
      const reasons = [...boxReasons, ...inequalities.map((row) => row.reason)];
      const names = [...new Set(culprits.map((row) => reasons[row - definition.counts.length]()))];
      const more = names.length > MOST_NAMED ? `; and ${names.length - MOST_NAMED} more` : "";
      throw emptySet(`no parameters satisfy all of these: ${names.slice(0, MOST_NAMED).join("; ")}${more}`);
    }
    this.addCurves(constraints);
    // The bounds lose digits in a box that is far wider than the region.
    const loose = (): number =>
      this.upper.view.reduce((sum, most, index) => sum + (most - this.lower.view[index]) / scale[index], 0);
    for (let last = Infinity, width = loose(); width > LOOSE_WIDTH * size && width < last / 2; width = loose()) {
      last = width;
      Array.from(this.tighten());
    }
  }

  private addCurves({ curves, scale }: RegionConstraints): void {
    let start = 0;
    for (const { name, terms, limit } of curves) {
      let noise = 0;
      let smallest = Infinity;
      for (const term of terms) {
        noise += TERM_ROUNDING * (term.count || 1) * (Math.abs(term.offset) + rowSize(term, scale));
        smallest = Math.min(smallest, term.count || 1);
      }
      const least = this.addCurve(start, start + terms.length, limit, noise, smallest);
      start += terms.length;
      if (least <= limit * (1 + LIMIT_SLACK) + NOISE_FACTOR * noise) continue;
      const [factor, excess] = [Math.sqrt(least), least].map((value) => Number(value.toPrecision(6)));
      const need = terms[0].count ? `a radius of ${excess}` : `${factor} times its radius`;
      throw emptySet(`${name} would need ${need} to reach a valid kernel that the rest of the region allows`);
    }
  }
}
