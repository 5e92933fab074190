// A convex region of parameters, stored as sparse affine rows v = offset + a·x, in this order:
//   terms, summed into curves Σ φ(v) ≤ limit, with φ(v) = v² or φ(v) = −count·log v;
//   two rows per parameter for the box, the other inequalities v ≥ 0, and room for one state's actions.
// Inequalities are scaled so that Σ |a|·scale = 1.
import { logarithm } from "../elementary";
import { copy } from "../linalg/vector";
import { Floats, Integers } from "../memory";

/** A little above the spacing of doubles at 1, for allowances that must cover rounding. */
export const EPSILON: f64 = 2.3e-16;

/** Below this, −log v continues as its Taylor parabola, which is smaller, convex and finite everywhere. */
export const LOG_FLOOR: f64 = 1e-10;

@unmanaged
export class Curve {
  limit: f64;
  /** The least level in the region, and the rounding error of a level. */
  least: f64;
  noise: f64;
  level: f64;
  multiplier: f64;
  start: i32;
  end: i32;
}

@unmanaged
export class Region {
  /** The cost of the calls since `takeRegionWork`. */
  work: f64;
  /** The size of the objective, which sets the tolerances, and the weight of the proximal term. */
  size: f64;
  damping: f64;
  /** A solve may end once it has proved that the maximum is at most this. */
  floor: f64;
  /** Where only a bound is wanted, a curve counts as met once multiplier·|limit − level| is below this. */
  slack: f64;
  readonly parameters: i32;
  /** `parameters`, or one more while a saddle point is sought. */
  variables: i32;
  readonly terms: i32;
  /** The rows of the region itself, and those in use. */
  readonly ownRows: i32;
  rows: i32;
  /** The curves that constrain the current solve. */
  curves: i32;
  activeCount: i32;
  /** The Newton steps that the current solve may still take. */
  steps: i32;
  readonly rowStart: Integers;
  readonly column: Integers;
  readonly coefficient: Floats;
  readonly offset: Floats;
  /** By term: its count, or 0 for a square. */
  readonly count: Floats;
  readonly curveTable: Floats;
  /** The region's own box, and the one that the current solve keeps to. */
  readonly least: Floats;
  readonly most: Floats;
  readonly lower: Floats;
  readonly upper: Floats;
  /** The typical size of each variable. */
  readonly scale: Floats;
  /** A member, as deep inside the curves as can be. */
  readonly anchor: Floats;
  /** The objective is slope·(x − origin) − ½(x − origin)ᵀ·bend·(x − origin). */
  readonly slope: Floats;
  readonly origin: Floats;
  readonly bend: Floats;
  readonly point: Floats;
  readonly step: Floats;
  readonly gradient: Floats;
  readonly scratch: Floats;
  /** By row: its value at `point`. */
  readonly value: Floats;
  /** By term: its change along `step`. */
  readonly move: Floats;
  /** The active rows and their multipliers. */
  readonly active: Integers;
  readonly price: Floats;
  /** The factors of quadratic.ts. */
  readonly table: Floats;
  /** The memory of oracle.ts. */
  readonly answers: Floats;

  @inline
  curve(index: i32): Curve {
    return changetype<Curve>(changetype<usize>(this.curveTable) + usize(index) * offsetof<Curve>());
  }

  /** Row `index` of the table's left half. */
  @inline
  basis(index: i32): Floats {
    return this.table.from(2 * index * (this.variables + 1));
  }

  /** Row `index` of the table's right half. */
  @inline
  triangle(index: i32): Floats {
    return this.basis(index).from(this.variables);
  }
}

/** The doubles that hold `curves` curves, and a spare one, which keeps `curve(0)` valid where there are none. */
export function curveTableLength(curves: i32): i32 {
  return ((curves + 1) * i32(offsetof<Curve>())) / 8;
}

/** The length of a vector by variable. A saddle point adds a variable, and the active set a candidate row. */
export function regionVectorLength(parameters: i32): i32 {
  return parameters + 2;
}

/** The length of `bend`. */
export function regionMatrixLength(parameters: i32): i32 {
  return regionVectorLength(parameters) * regionVectorLength(parameters);
}

/** The length of `table`: two such matrices side by side. */
export function regionTableLength(parameters: i32): i32 {
  return 2 * regionMatrixLength(parameters);
}

export function takeRegionWork(region: Region): f64 {
  const work = region.work;
  region.work = 0;
  return work;
}

/** a·vector */
export function rowDot(region: Region, row: i32, vector: Floats): f64 {
  const column = region.column;
  const coefficient = region.coefficient;
  let sum: f64 = 0;
  for (let index = region.rowStart[row], end = region.rowStart[row + 1]; index < end; index++) {
    sum += coefficient[index] * vector[column[index]];
  }
  return sum;
}

/** target += factor·a */
export function addRow(region: Region, row: i32, factor: f64, target: Floats): void {
  const column = region.column;
  const coefficient = region.coefficient;
  for (let index = region.rowStart[row], end = region.rowStart[row + 1]; index < end; index++) {
    target[column[index]] += factor * coefficient[index];
  }
}

/** Adds factor·a·aᵀ to the upper half of the matrix in the table's right half. */
export function addOuterProduct(region: Region, row: i32, factor: f64): void {
  const column = region.column;
  const coefficient = region.coefficient;
  for (let index = region.rowStart[row], end = region.rowStart[row + 1]; index < end; index++) {
    const target = region.triangle(column[index]);
    const scaled = factor * coefficient[index];
    for (let other = index; other < end; other++) target[column[other]] += scaled * coefficient[other];
  }
}

/** φ(v) */
export function termLevel(count: f64, value: f64): f64 {
  if (count === 0) return value * value;
  const below = value < LOG_FLOOR ? 1 - value / LOG_FLOOR : 0;
  return count * (below + 0.5 * below * below - logarithm(max(value, LOG_FLOOR)));
}

/** φ′(v) */
export function termSlope(count: f64, value: f64): f64 {
  if (count === 0) return 2 * value;
  return value >= LOG_FLOOR ? -count / value : (count * (value / LOG_FLOOR - 2)) / LOG_FLOOR;
}

/** φ″(v) */
export function termBend(count: f64, value: f64): f64 {
  const floored = max(value, LOG_FLOOR);
  return count === 0 ? 2 : count / (floored * floored);
}

/** Moves to `point`, and returns whether it satisfies the curves. */
export function moveTo(region: Region, point: Floats): bool {
  copy(region.point, point, region.parameters);
  let inside = true;
  for (let index = 0; index < region.curves; index++) {
    const curve = region.curve(index);
    let level: f64 = 0;
    for (let term = curve.start; term < curve.end; term++) {
      region.value[term] = region.offset[term] + rowDot(region, term, point);
      level += termLevel(region.count[term], region.value[term]);
    }
    curve.level = level;
    if (!(level <= curve.limit)) inside = false;
  }
  region.work += 20 + 10 * region.terms + region.rowStart[region.terms];
  return inside;
}

/** Whether `point` satisfies the box and the inequalities, to within `tolerance`. */
export function inPolyhedron(region: Region, point: Floats, tolerance: f64): bool {
  region.work += 2 * region.rowStart[region.ownRows];
  for (let row = region.terms; row < region.ownRows; row++) {
    if (!(region.offset[row] + rowDot(region, row, point) >= -tolerance)) return false;
  }
  return true;
}

/** Makes the next solves keep to a box within the region's own. */
export function restrict(region: Region, lower: Floats, upper: Floats): void {
  for (let index = 0; index < region.parameters; index++) {
    const row = region.terms + 2 * index;
    const coefficient = region.coefficient[region.rowStart[row]];
    region.lower[index] = lower[index];
    region.upper[index] = upper[index];
    region.offset[row] = -coefficient * lower[index];
    region.offset[row + 1] = coefficient * upper[index];
  }
}
