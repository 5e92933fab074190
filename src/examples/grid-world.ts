// The stochastic GridWorld of Li, Kuhn and Sutter. Cells are numbered row by row from the top left.
import type { NormBall } from "../sets/types.js";
import { Checker } from "../validation.js";
import { requireRoom } from "./columns.js";
import { gridMoves, WAYS } from "./grid-moves.js";
import type { Example } from "./types.js";

const check = new Checker("invalid-option");

/** The argument of `gridWorld`. */
export interface GridWorldOptions {
  /** Cells along a side; 5 by default. */
  readonly size?: number;
  /** 0.9 by default. */
  readonly discount?: number;
}

/**
 * A square grid with the uniform policy. A step costs 0 in the top left cell, 10 in the bottom right one and 0.2
 * elsewhere. It reaches the cell aimed at with probability 0.7 and each other neighbour with 0.1; the rest stays put.
 */
export function gridWorld(options: GridWorldOptions = {}): Example {
  check.record(options, "The argument of gridWorld", ["size", "discount"]);
  const size = check.integer(options.size ?? 5, "size", 2);
  const cells = size * size;
  const transitions = gridMoves(size, true);
  const costs = new Float64Array(cells).fill(0.2);
  costs[0] = 0;
  costs[cells - 1] = 10;
  return { model: { discount: options.discount ?? 0.9, actions: [...WAYS], transitions, costs }, policy: "uniform" };
}

/**
 * The paper's non-rectangular set around `gridWorld`: (ξ − ξ⁰)ᵀ·diag(1, 2, …)·(ξ − ξ⁰) ≤ `bound`, where ξ lists the
 * probabilities by state, action and next state, without the last cell's. The set's `radius` is √`bound`.
 */
export function gridWorldEllipsoid(bound: number, options: GridWorldOptions = {}): NormBall {
  check.record(options, "The options of gridWorldEllipsoid", ["size", "discount"]);
  const radius = Math.sqrt(check.number(bound, "The ellipsoid's bound", 0));
  const cells = check.integer(options.size ?? 5, "size", 2) ** 2;
  requireRoom(cells * WAYS.length * cells);
  let weight = 0;
  const row = (): number[] => Array.from({ length: cells }, (_, next) => (next < cells - 1 ? ++weight : 0));
  const weights = Array.from({ length: cells }, () => WAYS.map(row));
  return { kind: "l2", scope: "model", support: "full", radius, weights };
}
