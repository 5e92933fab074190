// A reach-avoid question on a grid whose probabilities are known only within intervals.
import type { IntervalSet } from "../sets/types.js";
import { Checker, show } from "../validation.js";
import { gridMoves, WAYS } from "./grid-moves.js";
import type { Example } from "./types.js";

const check = new Checker("invalid-option");
const KEYS = ["size", "start", "pits", "doubt", "slipsBack", "horizon"];
const GOAL = 0;

/** The argument of `reachAvoidGrid`. Cells are numbered row by row from the top left, which is the goal. */
export interface ReachAvoidOptions {
  /** Cells along a side; 7 by default. */
  readonly size?: number;
  /** The first cell; the bottom right one by default. */
  readonly start?: number;
  /** The cells to avoid. By default about one in nine, no two of which touch. */
  readonly pits?: ArrayLike<number>;
  /** Each probability may be off by this share of itself; 0.2 by default. */
  readonly doubt?: number;
  /** Whether a step may slip backward, as by default. If not, it stays put with that probability. */
  readonly slipsBack?: boolean;
  /** The number of steps; no limit by default. */
  readonly horizon?: number;
}

/** What `reachAvoidGrid` returns. Its `policy` is the uniform one. */
export interface ReachAvoidGrid extends Example {
  /** An interval for each probability. */
  readonly uncertainty: IntervalSet;
}

/** A slanted lattice, which leaves no straight lane to the goal. */
function defaultPits(size: number, start: number): number[] {
  const isPit = (cell: number): boolean => ((cell % size) + 4 * Math.floor(cell / size)) % 9 === 6;
  return [...Array(size * size).keys()].filter((cell) => isPit(cell) && cell !== start);
}

/** The chance of reaching the top left cell without falling into a pit. A step slips as in `gridWorld`. */
export function reachAvoidGrid(options: ReachAvoidOptions = {}): ReachAvoidGrid {
  check.record(options, "The argument of reachAvoidGrid", KEYS);
  const size = check.integer(options.size ?? 7, "size", 2);
  const doubt = check.number(options.doubt ?? 0.2, "doubt", 0, 1);
  const { slipsBack = true, horizon } = options;
  if (typeof slipsBack !== "boolean")
    throw check.error(`slipsBack must be true or false, but it is ${show(slipsBack)}.`);
  const last = size * size - 1;
  const cell = (value: unknown, name: string, least: number): number =>
    check.number(check.integer(value, name, least), name, least, last);
  const start = cell(options.start ?? last, "start", GOAL);
  const transitions = gridMoves(size, slipsBack);
  const avoid = Array.from(check.list(options.pits ?? defaultPits(size, start), "pits"), (pit, index) =>
    cell(pit, `pits[${index}]`, GOAL + 1),
  );
  const initial = new Float64Array(last + 1);
  initial[start] = 1;
  const [lower, upper] = [1 - doubt, 1 + doubt].map((factor) => ({
    ...transitions,
    probability: transitions.probability.map((chance) => Math.min(1, chance * factor)),
  }));
  return {
    model: { actions: [...WAYS], transitions, goal: [GOAL], avoid, initial, horizon },
    policy: "uniform",
    uncertainty: { kind: "interval", lower, upper },
  };
}
