// Maximum likelihood, with each pair on its own or with tied parameters.
import { visitEntries } from "../model/entries.js";
import { recenter } from "../model/kernel.js";
import { forEachTransition } from "../model/outcomes.js";
import { byStateAndAction } from "../model/policy.js";
import { visitTable } from "../model/tables.js";
import type { Layout, Mdp } from "../model/types.js";
import { fullLayout, layoutWith } from "../model/widen.js";
import { estimateParameters, possibleTransitions } from "../sets/affine/estimate.js";
import type { AffineSet, DivergenceBall, NormBall, Support } from "../sets/types.js";
import { Checker, isRecord } from "../validation.js";
import { plainColumns, sumByPair, type Tally, tally } from "./tally.js";
import type { ConfidenceStatistics, Log } from "./types.js";

const check = new Checker("invalid-uncertainty");

type Shape = ConfidenceStatistics["shape"];

/** A log's counts and the estimate that they give, one number per entry of `layout`. */
export interface Fit extends Tally {
  readonly layout: Layout;
  readonly estimate: Float64Array;
  readonly degreesOfFreedom: number;
  /** With tied parameters, whether some member gives the entry a chance. */
  readonly possible?: Uint8Array;
  /** Whether the pair's row is certain even without data. */
  isKnown(pair: number): boolean;
  /** The set within `radius` of the estimate, as the shape measures it. */
  set(radius: number): DivergenceBall | NormBall | AffineSet;
}

/**
 * The free parameters of the visited pairs that a value depends on: the probabilities of the next states and, where
 * these do not settle it, the pair's mean cost. How the cost is distributed beyond that changes no value, so the set
 * need only hold a kernel that agrees with the truth in these (Owen's empirical likelihood).
 */
function countFreedom(layout: Layout, visits: Float64Array): number {
  let degrees = 0;
  let noisyPair = -1;
  forEachTransition(layout, (pair, first, end) => {
    if (visits[pair] === 0) return;
    if (first > layout.pairStart[pair]) degrees++;
    if (end === first + 1 || pair === noisyPair) return;
    noisyPair = pair;
    degrees++;
  });
  return degrees;
}

/** The estimate is the observed frequency. An unvisited pair keeps the model's row, with weight 0. */
export function fitRows(mdp: Mdp, log: Log, shape: Shape, support: Support): Fit {
  const layout = support === "full" ? fullLayout(mdp) : mdp.layout;
  const { pairStart } = layout;
  const { counts, unmatched } = tally(mdp, layout, log);
  const visits = sumByPair(layout, (entry) => counts[entry]);
  const estimate = layout.probability.slice();
  // The observed information is count / P̂². It is 0 for a transition never seen, which may then take whatever
  // the others give up: the ellipsoid is wider there than the likelihood-ratio set, never narrower.
  const information = new Float64Array(counts.length);
  visits.forEach((total, pair) => {
    if (total === 0) return;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      estimate[entry] = counts[entry] / total;
      if (counts[entry] > 0) information[entry] = total / estimate[entry];
    }
  });
  return {
    layout,
    counts,
    unmatched,
    estimate,
    degreesOfFreedom: countFreedom(layout, visits),
    isKnown: (pair) => pairStart[pair + 1] - pairStart[pair] === 1,
    set(radius) {
      const ball = {
        scope: "model",
        support,
        radius,
        center: plainColumns(mdp, layout, estimate, "probability"),
      } as const;
      return shape === "likelihood"
        ? { kind: "burg", ...ball, weights: byStateAndAction(mdp, visits) }
        : { kind: "l2", ...ball, weights: plainColumns(mdp, layout, information, "weight", true) };
    },
  };
}

/** A deep copy with plain arrays in place of typed ones, which JSON would turn into objects. */
function plainCopy<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data, (_, part) => (ArrayBuffer.isView(part) ? [...(part as Float64Array)] : part)));
}

/** The likelihood is maximised over the structure's parameters, and the set is the structure, narrowed. */
export function fitStructure(mdp: Mdp, log: Log, shape: Shape, structure: AffineSet): Fit {
  if (!isRecord(structure) || structure.kind !== "affine" || (structure.scope ?? "model") !== "model") {
    throw check.error('structure must be a set of kind "affine" with scope "model", so that its parameters are tied.');
  }
  const transitions = possibleTransitions(mdp, structure);
  if (structure.region[shape]) {
    const remedy = shape === "ellipsoid" ? 'Use shape "likelihood"' : "Give the first structure both logs at once";
    throw check.error(`The structure already has region.${shape}, and a region holds only one. ${remedy}.`);
  }
  const { lower, upper } = structure.region;
  const moved = new Set<number>();
  // The estimate may put rounding on a transition that only a direction names, so the layout holds those too.
  const layout = layoutWith(mdp, (open) => {
    structure.directions.forEach((direction, index) => {
      visitTable(mdp, direction, { check, name: "structure", field: "weight" }, (pair, next, by, cost) => {
        if (by === 0) return;
        open(pair, next, cost);
        if (lower[index] !== upper[index]) moved.add(pair);
      });
    });
  });
  const possible = new Uint8Array(layout.next.length);
  const specification = { check, name: "structure", field: "probability", suitsEach: () => true };
  visitEntries(mdp, layout, transitions, specification, (entry) => {
    possible[entry] = 1;
  });

  const { counts, unmatched } = tally(mdp, layout, log, possible);
  const table = plainColumns(mdp, layout, counts, "weight");
  const { parameters: center, information: matrix, dimension, kernel } = estimateParameters(mdp, structure, table);
  return {
    layout,
    counts,
    unmatched,
    estimate: recenter(mdp, layout, kernel, check, "the estimate").probability,
    degreesOfFreedom: dimension,
    possible,
    isKnown: (pair) => !moved.has(pair),
    set(radius) {
      const limit = shape === "likelihood" ? { center, counts: table, radius } : { center, matrix, radius };
      const { kind, directions, region } = structure;
      return plainCopy({ kind, directions, region: { ...region, [shape]: limit }, center });
    },
  };
}
