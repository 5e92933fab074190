// Hands a checked region to the convex solver, and says why if it is empty.
import { type RegionDefinition, RegionSolver, type Row } from "../../wasm/region.js";
import { type Constraints, emptySet } from "./constraints.js";
import { rowSize } from "./rows.js";

function define(constraints: Constraints, inequalities: readonly Row[], actions: number): RegionDefinition {
  const { lower, upper, scale, curves, boxReasons, guess } = constraints;
  const terms = curves.flatMap((curve) => curve.terms);
  const box = [...scale].flatMap((unit, index): Row[] => {
    if (lower[index] > upper[index] + 1e-12 * unit) {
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
  constructor(constraints: Constraints, actions = 0) {
    const { scale, boxReasons, inequalities } = constraints;
    const definition = define(constraints, inequalities, actions);
    super(definition);
    const { size } = this;
    const culprits = this.enterPolyhedron(scale);
    if (culprits) {
      const reasons = [...boxReasons, ...inequalities.map((row) => row.reason)];
      const names = [...new Set(culprits.map((row) => reasons[row - definition.counts.length]()))];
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
      const least = this.addCurve(start, start + terms.length, limit, noise, smallest);
      start += terms.length;
      if (least <= limit * (1 + 1e-9) + 100 * noise) continue;
      const [factor, excess] = [Math.sqrt(least), least].map((value) => Number(value.toPrecision(6)));
      const need = terms[0].count ? `a radius of ${excess}` : `${factor} times its radius`;
      throw emptySet(`${name} would need ${need} to reach a valid kernel that the rest of the region allows`);
    }
  }
}
