// Sparse affine functions of the parameters, and the small amount of linear algebra that sets them up.
import type { Row } from "../../wasm/region.js";

/** A pivot below this share of its diagonal entry is rounding, and adds no rank. */
const LEAST_PIVOT = 1e-13;
/** What is left after the last pivot must be below this share of the diagonal, or the matrix is indefinite. */
const MOST_REMAINDER = 1e-8;

export function rowValue({ columns, coefficients, offset }: Row, point: ArrayLike<number>): number {
  return columns.reduce((sum, column, index) => sum + coefficients[index] * point[column], offset);
}

/** Σ |coefficients|·scale */
export function rowSize({ columns, coefficients }: Row, scale: ArrayLike<number>): number {
  return columns.reduce((sum, column, index) => sum + Math.abs(coefficients[index]) * scale[column], 0);
}

export function divideRow({ columns, coefficients, offset }: Row, divisor: number): Row {
  return { columns, coefficients: coefficients.map((value) => value / divisor), offset: offset / divisor };
}

/** slopes·(ξ − origin) */
export function sparseRow(slopes: Float64Array, origin?: ArrayLike<number>): Row {
  const columns = [...slopes.keys()].filter((column) => slopes[column] !== 0);
  const row = { columns, coefficients: columns.map((column) => slopes[column]), offset: 0 };
  if (origin) row.offset = -rowValue(row, origin);
  return row;
}

/** Keeps one of each group of rows with the same slopes and the same `tag`. */
export class DistinctRows<Kept extends Row> {
  readonly rows: Kept[] = [];
  private readonly byHash = new Map<number, Kept>();

  /** Adds the row and returns nothing, or returns its twin. */
  add(row: Kept, tag = 0): Kept | undefined {
    const { columns, coefficients } = row;
    let hash = tag;
    for (let index = 0; index < columns.length; index++)
      hash += coefficients[index] * Math.sqrt(columns[index] + Math.PI);
    const twin = this.byHash.get(hash);
    const same = (column: number, index: number): boolean =>
      column === columns[index] && twin?.coefficients[index] === coefficients[index];
    if (twin?.columns.length === columns.length && twin.columns.every(same)) return twin;
    this.byHash.set(hash, row);
    this.rows.push(row);
    return undefined;
  }
}

/** Σ weight·a·aᵀ over rows. */
export function gramMatrix<Weighted extends Row>(
  size: number,
  rows: readonly Weighted[],
  weigh: (row: Weighted) => number,
): Float64Array[] {
  const matrix = Array.from({ length: size }, () => new Float64Array(size));
  for (const row of rows) {
    const { columns, coefficients } = row;
    const weight = weigh(row);
    for (let first = 0; first < columns.length; first++) {
      for (let second = 0; second < columns.length; second++) {
        matrix[columns[first]][columns[second]] += weight * (coefficients[first] * coefficients[second]);
      }
    }
  }
  return matrix;
}

/**
 * Pivoted Cholesky: vectors f, as many as the rank, with matrix = Σ f·fᵀ. Nothing if the symmetric matrix is not
 * positive semidefinite. Pivots are judged against their own diagonal, so the parameters' units do not matter.
 */
export function squareRoots(matrix: readonly Float64Array[]): Float64Array[] | undefined {
  const rest = matrix.map((row) => row.slice());
  const units = matrix.map((row, index) => Math.sqrt(Math.abs(row[index])));
  const roots: Float64Array[] = [];
  for (;;) {
    const shares = rest.map((row, index) => row[index] / units[index] ** 2 || 0);
    const largest = Math.max(...shares);
    if (!(largest > LEAST_PIVOT)) break;
    const pivot = shares.indexOf(largest);
    const root = rest[pivot].map((value) => value / Math.sqrt(rest[pivot][pivot]));
    roots.push(root);
    rest.forEach((row, index) => {
      if (root[index] !== 0) for (let other = 0; other < row.length; other++) row[other] -= root[index] * root[other];
      row[pivot] = 0;
    });
    rest[pivot].fill(0);
  }
  const small = rest.every((row, index) =>
    row.every((value, other) => Math.abs(value) <= MOST_REMAINDER * units[index] * units[other]),
  );
  return small ? roots : undefined;
}
