// What a log says about the parameters of an affine structure.

import { byOutcome } from "../../model/kernel.js";
import { visitTable } from "../../model/tables.js";
import type { Kernel, Mdp, Table } from "../../model/types.js";
import { Checker } from "../../validation.js";
import { Floats, withMemory } from "../../wasm/memory.js";
import type { Row } from "../../wasm/region.js";
import type { AffineSet } from "../types.js";
import { dot } from "../vectors.js";
import { Constraints, readCounts } from "./constraints.js";
import { ResidentRegion } from "./region.js";
import { DistinctRows, gramMatrix, rowValue, sparseRow, squareRoots } from "./rows.js";

/** An axis is probed if this much of it lies outside the basis. With at most 1000 parameters, some axis always does. */
const NEW_AXIS = 0.01;
/** The normals are known only to `THIN`, so a direction must leave their span by this multiple of it. */
const RANK_MARGIN = 10;
/** A probability that depends on ξ and is below this is 0 but for rounding. */
const LEAST_POSSIBLE = 1e-14;

const check = new Checker("invalid-log");

/** A probability that counts as 0. */
const NEGLIGIBLE = 1e-11;
/** A width that counts as 0, relative to the parameters' scale. */
const THIN = 1e-6;

/** The maximum likelihood estimate within a structure. */
export interface Estimate {
  readonly parameters: number[];
  /** The observed information, −∇²ℓ. */
  readonly information: number[][];
  /** The number of free parameters that the visited pairs depend on. */
  readonly dimension: number;
  readonly kernel: Kernel;
}

/** Extends an orthonormal basis by the part of `vector` that it does not span, if that is longer than `least`. */
function extend(basis: Float64Array[], vector: Float64Array, least: number): boolean {
  const rest = vector.slice();
  for (const unit of [...basis, ...basis]) {
    const shadow = dot(unit, rest);
    if (shadow !== 0) for (let index = 0; index < rest.length; index++) rest[index] -= shadow * unit[index];
  }
  const length = Math.sqrt(dot(rest, rest));
  if (length > least) basis.push(rest.map((value) => value / length));
  return length > least;
}

/**
 * Members whose affine hull is the region's, and that hull's normals, in units of `scale`. A direction is normal to
 * the hull only if the region has no width along it.
 */
function explore(constraints: Constraints): { members: Float64Array[]; normals: Float64Array[] } {
  const { scale } = constraints;
  const region = new ResidentRegion(constraints);
  const [direction, member] = [new Floats(region.size), new Floats(region.size)];
  const anchor = region.anchor.view.slice();
  const members = [anchor];
  const normals: Float64Array[] = [];
  const basis: Float64Array[] = [];
  for (let axis = 0; axis < scale.length; ) {
    if (
      !extend(
        basis,
        scale.map((_, index) => Number(index === axis)),
        NEW_AXIS,
      )
    ) {
      axis++;
      continue;
    }
    const [probe] = basis.splice(-1);
    const moved = [1, -1].some((sign) => {
      direction.view.set(probe.map((value, index) => (sign * value) / scale[index]));
      region.maximize(direction, member);
      return extend(
        basis,
        member.view.map((value, index) => (value - anchor[index]) / scale[index]),
        THIN,
      );
    });
    if (moved) members.push(member.view.slice());
    else {
      basis.push(probe);
      normals.push(probe);
    }
  }
  return { members, normals };
}

/** The rank, on the region's affine hull, of the directions at the pairs that `counts` visits. */
function informedDimension(constraints: Constraints, counts: Table<"weight">): number {
  const { structure, scale } = constraints;
  const { mdp, layout } = structure;
  const visited = new Set<number>();
  visitTable(
    mdp,
    counts,
    { check, name: "The log", field: "weight" },
    (pair, _, count) => count > 0 && visited.add(pair),
  );
  const distinct = new DistinctRows<Row>();
  for (const pair of visited) {
    for (let entry = layout.pairStart[pair]; entry < layout.pairStart[pair + 1]; entry++)
      distinct.add(structure.row(entry));
  }
  const { normals } = explore(constraints);
  let dimension = 0;
  for (const root of squareRoots(gramMatrix(scale.length, distinct.rows, () => 1)) ?? []) {
    const scaled = root.map((value, index) => value * scale[index]);
    if (extend(normals, scaled, RANK_MARGIN * THIN * Math.sqrt(dot(scaled, scaled)))) dimension++;
  }
  return dimension;
}

/** Maximises ℓ(ξ) = Σ counts·log P^ξ over the structure's region. Of several maximisers it takes the one nearest `center`. */
export function estimateParameters(mdp: Mdp, set: AffineSet, counts: Table<"weight">): Estimate {
  return withMemory(() => {
    const constraints = new Constraints(mdp, set);
    const { structure, curves, center } = constraints;
    const { terms } = readCounts(structure, counts, "The log", check);
    const dimension = informedDimension(constraints, counts);

    curves.push({ name: "The log", terms, limit: Infinity });
    let best = new ResidentRegion(constraints).anchor.view.slice();
    curves.pop();
    const impossible = terms.find((term) => !(rowValue(term, best) > NEGLIGIBLE));
    if (impossible)
      throw check.error(`The log observes ${structure.describe(impossible.entry)}, which the structure rules out.`);

    // The maximisers are the members that agree on every observed probability.
    const observed = squareRoots(gramMatrix(structure.parameters, terms, () => 1)) ?? [];
    if (observed.length < structure.parameters) {
      for (const root of observed) constraints.requireWithin(sparseRow(root, best), 0, () => "the log");
      constraints.guess = best;
      const nearest = new Floats(best.length);
      new ResidentRegion(constraints).project(Floats.from(center), nearest);
      best = nearest.view.slice();
    }
    const information = gramMatrix(best.length, terms, (term) => term.count / rowValue(term, best) ** 2);
    return {
      parameters: [...best],
      information: information.map((row) => [...row]),
      dimension,
      kernel: byOutcome(mdp, structure.layout, structure.kernel(best, "the estimate")),
    };
  });
}

/** The outcomes that some member of the structure makes possible, as a member that makes them all so. */
export function possibleTransitions(mdp: Mdp, set: AffineSet): Kernel {
  return withMemory(() => {
    const constraints = new Constraints(mdp, set);
    const { structure, center } = constraints;
    // The mean of members that span the affine hull lies in the relative interior.
    const { members } = explore(constraints);
    const inside = center.map((_, index) => members.reduce((sum, member) => sum + member[index], 0) / members.length);
    const member = byOutcome(mdp, structure.layout, structure.kernel(inside, "a member"));
    const possible = (_: number, entry: number): boolean =>
      member.probability[entry] > (structure.shiftStart[entry] < structure.shiftStart[entry + 1] ? LEAST_POSSIBLE : 0);
    const columns = Object.entries(member).map(([key, column]) => [key, column.filter(possible)]);
    return Object.fromEntries(columns);
  });
}
