// Which proof serves which set.
import type { ResidentAffineSet } from "../sets/affine/affine-set.js";
import type { OpenSet } from "../sets/open.js";
import { BoxProver } from "./affine/boxes.js";
import { createEnclosingProver } from "./affine/enclosing-ball.js";
import { withIndependentParameters } from "./affine/independent.js";
import { createBallProver } from "./ball/prover.js";
import { createChordProver } from "./chords.js";
import { CapProver } from "./events/caps.js";
import type { Incumbent, Prover } from "./prover.js";
import { raceProvers } from "./race.js";

/** One box costs two linear solves per parameter, and parameters³ operations per state. These are the most of each. */
const BOX_LIMITS = { parameters: 100, solvedStates: 1e7, operations: 2e9 };
/** Each pair of parameters costs a state as much as this many more parameters would. */
const PAIR_OVERHEAD = 24;

function createAffineProver(set: ResidentAffineSet, incumbent: Incumbent): Prover | undefined {
  const { size } = set.region;
  const { states } = set.model;
  const affordable =
    size <= BOX_LIMITS.parameters &&
    size * states <= BOX_LIMITS.solvedStates &&
    size ** 2 * (size + PAIR_OVERHEAD) * states <= BOX_LIMITS.operations;
  const boxes = affordable ? new BoxProver(...withIndependentParameters(set, incumbent)) : undefined;
  const ball = createEnclosingProver(set, incumbent);
  return boxes && ball ? raceProvers(boxes, ball) : (boxes ?? ball);
}

/** A bound tighter than the hull's, where the set has one at this size. It allocates in the current scope. */
export function createProver(set: OpenSet, incumbent: Incumbent): Prover | undefined {
  if (set.rectangular) return undefined;
  switch (set.family) {
    case "rows":
      return createBallProver(set, incumbent);
    case "affine":
      return createAffineProver(set, incumbent);
    case "events":
      return new CapProver(set, incumbent);
    case "custom":
      return createChordProver(set, incumbent);
    // Its members are simply tried in turn.
    case "scenarios":
      return undefined;
    default:
      return set satisfies never;
  }
}
