// New parameters for an affine set whose directions are linearly dependent on the rows that a policy plays. The value
// is then constant along a ridge, which boxes would have to cover from end to end. If Dⱼ = Σ cᵢⱼ·Dᵢ there, then with
//   ηᵢ = ξᵢ + Σⱼ cᵢⱼ·ξⱼ and ηⱼ = ξⱼ
// the direction of ηⱼ is 0 on those rows, and it is never split. The map is invertible, so any c keeps the set.
import type { ResidentAffineSet } from "../../sets/affine/affine-set.js";
import type { Inequality } from "../../sets/affine/constraints.js";
import { type RegionConstraints, ResidentRegion } from "../../sets/affine/region.js";
import { divideRow, gramMatrix, rowSize } from "../../sets/affine/rows.js";
import type { Structure } from "../../sets/affine/structure.js";
import { AffineHull, ResidentDirections, type Shifts } from "../../wasm/directions.js";
import { Floats } from "../../wasm/memory.js";
import type { Row } from "../../wasm/region.js";
import type { Incumbent } from "../prover.js";
import type { BoxedSet } from "./expansion.js";

/** A direction is dependent if the others leave less than this share of its square. */
const DEPENDENT = 1e-12;
/** A coefficient below this share of the terms that made it is rounding. The bounds allow for that through `motion`. */
const CANCELLED = 4 * Number.EPSILON;

/** By dependent parameter j, the cᵢⱼ of all i. */
type Dependence = Map<number, Float64Array>;

/** Regresses each direction on the earlier independent ones, by Gauss-Jordan elimination on their Gram matrix. */
function findDependence(structure: Structure, policy: Float64Array): Dependence {
  const { layout, parameters } = structure;
  const rows: Row[] = [];
  policy.forEach((share, pair) => {
    for (let entry = layout.pairStart[pair]; share > 0 && entry < layout.pairStart[pair + 1]; entry++) {
      if (structure.shiftStart[entry] < structure.shiftStart[entry + 1]) rows.push(structure.row(entry));
    }
  });
  const gram = gramMatrix(parameters, rows, () => 1);
  const squares = gram.map((row, index) => row[index]);
  const pivots: number[] = [];
  const dependence: Dependence = new Map();
  for (let index = 0; index < parameters; index++) {
    const pivot = gram[index][index];
    if (pivot > DEPENDENT * squares[index]) {
      gram[index] = gram[index].map((value) => value / pivot);
      for (const [other, row] of gram.entries()) {
        if (other !== index) gram[other] = row.map((value, column) => value - row[index] * gram[index][column]);
      }
      pivots.push(index);
    } else if (squares[index] > 0) {
      dependence.set(
        index,
        Float64Array.from(gram, (row, other) => (pivots.includes(other) ? row[index] : 0)),
      );
    }
  }
  return dependence;
}

/** A function of ξ as one of η. */
function substitute<Given extends Row>(row: Given, dependence: Dependence): Given {
  const slopes = new Map(row.columns.map((column, index) => [column, row.coefficients[index]]));
  for (const [column, shares] of dependence) {
    const terms = [
      slopes.get(column) ?? 0,
      ...row.columns.map((other, index) => -shares[other] * row.coefficients[index]),
    ];
    const [sum, size] = [terms, terms.map(Math.abs)].map((list) => list.reduce((total, term) => total + term));
    slopes.set(column, Math.abs(sum) > CANCELLED * size ? sum : 0);
  }
  const columns = [...slopes.keys()].filter((column) => slopes.get(column) !== 0).sort((left, right) => left - right);
  return { ...row, columns, coefficients: columns.map((column) => slopes.get(column) ?? 0) };
}

/** η from ξ, or with `sign` −1 the reverse. */
function convert(point: Float64Array, dependence: Dependence, sign: number): Float64Array {
  let result: Float64Array = point.slice();
  for (const [column, shares] of dependence)
    result = result.map((value, index) => value + sign * shares[index] * point[column]);
  return result;
}

function substituteShifts(structure: Structure, dependence: Dependence): Shifts {
  const shiftStart = new Int32Array(structure.shiftStart.length);
  const [entry, parameter, weight]: number[][] = [[], [], []];
  for (let index = 0; index < shiftStart.length - 1; index++) {
    if (structure.shiftStart[index] < structure.shiftStart[index + 1]) {
      const { columns, coefficients } = substitute(structure.row(index), dependence);
      entry.push(...columns.map(() => index));
      parameter.push(...columns);
      weight.push(...coefficients);
    }
    shiftStart[index + 1] = entry.length;
  }
  return { parameters: structure.parameters, shiftStart, entry, parameter, weight };
}

/** The old box becomes inequalities, and the new one is the least around it. */
function substituteRegion({ constraints, region }: ResidentAffineSet, dependence: Dependence): RegionConstraints {
  const { scale, boxReasons, curves } = constraints;
  const [least, most] = [region.lower.view.slice(), region.upper.view.slice()];
  const [lower, upper] = [least.slice(), most.slice()];
  const faces: Inequality[] = [];
  for (let index = 0; index < scale.length; index++) {
    for (const [column, shares] of dependence) {
      const ends = [shares[index] * least[column], shares[index] * most[column]];
      lower[index] += Math.min(...ends);
      upper[index] += Math.max(...ends);
    }
    if (![...dependence.values()].some((shares) => shares[index] !== 0)) continue;
    faces.push({ columns: [index], coefficients: [1], offset: -least[index], reason: boxReasons[2 * index] });
    faces.push({ columns: [index], coefficients: [-1], offset: most[index], reason: boxReasons[2 * index + 1] });
  }
  const inequalities = [...constraints.inequalities, ...faces].map((given) => {
    const row = substitute(given, dependence);
    return { ...row, ...divideRow(row, rowSize(row, scale)) };
  });
  return {
    lower,
    upper,
    scale,
    boxReasons,
    inequalities,
    curves: curves.map((curve) => ({ ...curve, terms: curve.terms.map((term) => substitute(term, dependence)) })),
    guess: convert(region.anchor.view, dependence, 1),
  };
}

/** The set and the incumbent in parameters whose directions are independent or 0. They are the given ones, if those are. */
export function withIndependentParameters(set: ResidentAffineSet, incumbent: Incumbent): [BoxedSet, Incumbent] {
  const { model, constraints } = set;
  const { structure } = constraints;
  const dependence = findDependence(structure, incumbent.policy.view);
  if (dependence.size === 0) return [set, incumbent];
  const region = new ResidentRegion(substituteRegion(set, dependence), model.mostActions);
  const directions = new ResidentDirections(
    model,
    structure.layout.probability,
    substituteShifts(structure, dependence),
  );
  const motion = set.motion.map((own, index) =>
    (dependence.get(index) ?? set.motion.map(() => 0)).reduce(
      (sum, share, other) => sum + Math.abs(share) * set.motion[other],
      own,
    ),
  );
  const [point, given, member] = [0, 1, 2].map(() => new Floats(region.size));
  const converted: Incumbent = {
    policy: incumbent.policy,
    get point(): Floats {
      point.view.set(convert(incumbent.point.view, dependence, 1));
      return point;
    },
    get value(): number {
      return incumbent.value;
    },
    get cutoff(): number {
      return incumbent.cutoff;
    },
    offer(offered: Floats): void {
      given.view.set(convert(offered.view, dependence, -1));
      set.project(given, member);
      incumbent.offer(member);
    },
  };
  return [{ model, region, directions, motion, hull: new AffineHull(directions, region, false) }, converted];
}
