// Reads an affine set's region, and adds what makes its kernels valid.
import { RobustMdpError } from "../../errors.js";
import { visitEntries } from "../../model/entries.js";
import { describePair } from "../../model/lookup.js";
import type { Mdp } from "../../model/types.js";
import type { Checker } from "../../validation.js";
import type { Row } from "../../wasm/region.js";
import { check } from "../fields.js";
import type { AffineSet, Scope } from "../types.js";
import { DistinctRows, divideRow, rowSize, rowValue, sparseRow, squareRoots } from "./rows.js";
import { Structure } from "./structure.js";

/** An axis of the ellipsoid below this many scales is too short for the arithmetic. */
const SHORTEST_AXIS = 1e-10;
/** A likelihood radius of this much per observation is dropped: e^−25 is below the solver's floor for a logarithm. */
const WIDEST_RADIUS = 25;

/** The constraint as a message names it. */
type Reason = () => string;

/** A row that is at least 0. */
export interface Inequality extends Row {
  reason: Reason;
}

/** A row v that adds −count·log v to a curve, or v² if the count is 0. */
export interface Term extends Row {
  count: number;
}

/** The terms add up to `limit` at most. */
export interface Curve {
  readonly name: string;
  readonly terms: readonly Term[];
  readonly limit: number;
}

export function emptySet(cause: string): RobustMdpError {
  return new RobustMdpError("empty-set", `The affine set is empty: ${cause}.`);
}

/** A log's counts by entry, and as terms: the distinct probabilities that it observes and that depend on ξ. */
export function readCounts(
  structure: Structure,
  table: unknown,
  name: string,
  checker: Checker,
): { counts: Float64Array; terms: Array<Term & { entry: number }> } {
  const { mdp, layout, shiftStart } = structure;
  const counts = new Float64Array(layout.next.length);
  const moves = (entry: number): boolean => shiftStart[entry] < shiftStart[entry + 1];
  const specification = {
    check: checker,
    name,
    field: "weight",
    minimum: 0,
    suitsEach: (count: number) => count === 0,
  };
  visitEntries(mdp, layout, table, specification, (entry, count, pair, next) => {
    if (count === 0) return;
    if (!(layout.probability[entry] > 0 || moves(entry))) {
      throw checker.error(`${name} observes ${describePair(mdp, pair, next)}, which the structure rules out.`);
    }
    counts[entry] += count;
  });
  const distinct = new DistinctRows<Term & { entry: number }>();
  counts.forEach((count, entry) => {
    if (count === 0 || !moves(entry)) return;
    const term = { ...structure.row(entry), count, entry };
    const twin = distinct.add(term, term.offset);
    if (twin?.offset === term.offset) twin.count += count;
    else if (twin) distinct.rows.push(term);
  });
  return { counts, terms: distinct.rows };
}

/** A checked affine set. */
export class Constraints {
  readonly structure: Structure;
  readonly scope: Scope;
  readonly center: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The typical size of each parameter. */
  readonly scale: Float64Array;
  /** Where to look for a member first. */
  guess: Float64Array;
  /** Two per parameter, for its lower and its upper bound. */
  readonly boxReasons: Reason[] = [];
  readonly curves: Curve[] = [];
  /** The curves as the user gave them: with a symmetric matrix, and with the counts by entry. */
  ellipsoid: { matrix: Float64Array[]; center: Float64Array; radius: number } | undefined;
  likelihood: { counts: Float64Array; center: Float64Array; radius: number } | undefined;
  private readonly distinct = new DistinctRows<Inequality>();

  constructor(mdp: Mdp, set: AffineSet) {
    check.record(set, "The affine set", ["kind", "directions", "region", "scope", "center", "statistics"]);
    const structure = new Structure(mdp, set.directions);
    const { parameters, shiftStart } = structure;
    const region = check.record(set.region, "region", ["lower", "upper", "inequalities", "ellipsoid", "likelihood"]);
    this.structure = structure;
    this.scope = check.choice(set.scope ?? "model", "scope", ["pair", "state", "model"]);
    this.center = set.center === undefined ? new Float64Array(parameters) : structure.vector(set.center, "center");
    this.guess = this.center;
    this.lower = structure.vector(region.lower, "region.lower");
    this.upper = structure.vector(region.upper, "region.upper");

    const inequalities = region.inequalities === undefined ? [] : this.readInequalities(region.inequalities);
    this.scale = this.measure(inequalities);
    for (let index = 0; index < parameters; index++) {
      for (const side of ["lower", "upper"] as const) {
        const bound = this[side][index];
        this.boxReasons.push(() => `region.${side}[${index}] = ${bound}`);
      }
    }
    for (const [index, row] of inequalities.entries()) this.require(row, () => `row ${index} of region.inequalities`);
    for (const [pair, row] of structure.imbalances) {
      this.requireWithin(row, 0, () => `a sum of 1 at ${describePair(mdp, pair)}`);
    }
    for (let entry = 0; entry < shiftStart.length - 1; entry++) {
      if (shiftStart[entry] === shiftStart[entry + 1]) continue;
      this.require(structure.row(entry), () => `a probability of at least 0 at ${structure.describe(entry)}`);
    }
    if (region.ellipsoid !== undefined) this.readEllipsoid(region.ellipsoid);
    if (region.likelihood !== undefined) this.readLikelihood(region.likelihood);
  }

  /** The inequalities that the box does not imply. */
  get inequalities(): Inequality[] {
    return this.distinct.rows.filter((row) => this.extreme(row, -1) < 0);
  }

  /** A parameter's scale is its box's, unless a smaller change already moves a probability by 1. */
  private measure(inequalities: readonly Row[]): Float64Array {
    const { lower, upper } = this;
    const { parameter, weight } = this.structure;
    const steepest = new Float64Array(lower.length);
    for (let shift = 0; shift < weight.length; shift++) {
      steepest[parameter[shift]] = Math.max(steepest[parameter[shift]], Math.abs(weight[shift]));
    }
    const fit = (natural: number, index: number): number =>
      Math.max(Math.min(natural, Math.max(-lower[index], upper[index]) || 1), lower[index], -upper[index]);
    const moving = steepest.map((slope, index) => slope && fit(1 / slope, index));
    // One that moves no probability takes its scale from the inequalities that it enters.
    const implied = new Float64Array(lower.length);
    for (const row of inequalities) {
      const size = Math.abs(row.offset) + rowSize(row, moving);
      for (const [index, column] of row.columns.entries()) {
        implied[column] = Math.max(implied[column], size / Math.abs(row.coefficients[index]));
      }
    }
    return moving.map((unit, index) => unit || fit(implied[index] || Infinity, index));
  }

  /** The largest value of a row over the box, or with `sign` −1 the least. */
  private extreme({ columns, coefficients, offset }: Row, sign: number): number {
    const corner = (index: number): number =>
      (sign * coefficients[index] > 0 ? this.upper : this.lower)[columns[index]];
    return coefficients.reduce((sum, coefficient, index) => sum + coefficient * corner(index), offset);
  }

  /** Adds row ≥ 0. A row in one parameter narrows the box. */
  private require(row: Row, reason: Reason): void {
    const { columns, coefficients, offset } = row;
    if (this.extreme(row, -1) >= 0) return;
    if (columns.length === 0) throw emptySet(`no parameters satisfy ${reason()}`);
    if (columns.length === 1) {
      const side = coefficients[0] > 0 ? 0 : 1;
      (side ? this.upper : this.lower)[columns[0]] = 0 - offset / coefficients[0];
      this.boxReasons[2 * columns[0] + side] = reason;
      return;
    }
    const inequality = Object.assign(divideRow(row, rowSize(row, this.scale)), { reason });
    const twin = this.distinct.add(inequality);
    if (twin && inequality.offset < twin.offset) Object.assign(twin, inequality);
  }

  /** Adds |row| ≤ width. */
  requireWithin(row: Row, width: number, reason: Reason): void {
    for (const side of [row, divideRow(row, -1)]) this.require({ ...side, offset: side.offset + width }, reason);
  }

  private readInequalities(given: unknown): Row[] {
    const name = "region.inequalities";
    const { matrix, bounds } = check.record(given, name, ["matrix", "bounds"]);
    const rows = check.list(matrix, `${name}.matrix`);
    const limits = check.list(bounds, `${name}.bounds`, rows.length, "row of the matrix");
    return Array.from(rows, (slopes, index) => ({
      ...divideRow(sparseRow(this.structure.vector(slopes, `${name}.matrix[${index}]`)), -1),
      offset: check.number(limits[index], `${name}.bounds[${index}]`),
    }));
  }

  private readEllipsoid(given: unknown): void {
    const name = "region.ellipsoid";
    const { structure } = this;
    const ellipsoid = check.record(given, name, ["center", "matrix", "radius"]);
    const radius = check.number(ellipsoid.radius, `${name}.radius`, 0);
    this.guess = structure.vector(ellipsoid.center, `${name}.center`);
    const rows = check.list(ellipsoid.matrix, `${name}.matrix`, structure.parameters, "direction");
    const lopsided = Array.from(rows, (row, index) => structure.vector(row, `${name}.matrix[${index}]`));
    // Only the symmetric part enters the quadratic form.
    const matrix = lopsided.map((row, first) => row.map((value, second) => (value + lopsided[second][first]) / 2));
    this.ellipsoid = { matrix, center: this.guess, radius };
    const roots = squareRoots(matrix);
    if (!roots) throw check.error(`${name}.matrix must be positive semidefinite, but it has a negative eigenvalue.`);
    const terms: Term[] = [];
    let highest = 0;
    for (const root of roots) {
      const row = sparseRow(root, this.guess);
      // Such an axis becomes a pair of inequalities.
      if (radius <= SHORTEST_AXIS * rowSize(row, this.scale)) this.requireWithin(row, radius, () => name);
      else {
        terms.push({ ...divideRow(row, radius), count: 0 });
        highest += (Math.max(this.extreme(row, 1), -this.extreme(row, -1)) / radius) ** 2;
      }
    }
    if (highest > 1) this.curves.push({ name, terms, limit: 1 });
  }

  private readLikelihood(given: unknown): void {
    const name = "region.likelihood";
    const { structure } = this;
    const likelihood = check.record(given, name, ["center", "counts", "radius"]);
    const limit = check.number(likelihood.radius, `${name}.radius`, 0);
    this.guess = structure.vector(likelihood.center, `${name}.center`);
    let total = 0;
    const { counts, terms: observed } = readCounts(structure, likelihood.counts, `${name}.counts`, check);
    this.likelihood = { counts, center: this.guess, radius: limit };
    const terms = observed.map((term) => {
      const probability = rowValue(term, this.guess);
      total += term.count;
      if (probability > 0) return { ...divideRow(term, probability), count: term.count };
      throw check.error(`${name}.center rules out ${structure.describe(term.entry)}, which its counts observe.`);
    });
    if (limit < WIDEST_RADIUS * total) this.curves.push({ name, terms, limit });
  }
}
