// The confidence set { P : 2·(ℓ(P̂) − ℓ(P)) ≤ χ² } for the log-likelihood ℓ(P) = Σ counts·log P (Wilks' theorem),
// or the ellipsoid that has ℓ's second-order expansion at the estimate P̂ in its place.
import { requireMdp } from "../model/create.js";
import { stateOfPair } from "../model/lookup.js";
import { byStateAndAction } from "../model/policy.js";
import type { Layout, Mdp } from "../model/types.js";
import { fullLayout } from "../model/widen.js";
import type { Support } from "../sets/types.js";
import { Checker } from "../validation.js";
import { chiSquareQuantile } from "./chi-square.js";
import { plainColumns, sumByPair, tally } from "./tally.js";
import type { ConfidenceOptions, ConfidenceSet, Log } from "./types.js";

const check = new Checker("invalid-option");

/** The kernels that a log cannot reject. */
export function confidenceSet(mdp: Mdp, log: Log, options: ConfidenceOptions = {}): ConfidenceSet {
  requireMdp(mdp);
  check.record(options, "The last argument of confidenceSet", ["level", "shape", "structure", "support"]);
  const level = check.number(options.level ?? 0.95, "level", 0, 1);
  const shape = check.choice(options.shape ?? "likelihood", "shape", ["likelihood", "ellipsoid"]);
  const support: Support = check.choice(options.support ?? "nominal", "support", ["nominal", "full"]);
  if (options.structure) throw check.error("A structure is not supported yet.");
  const layout: Layout = support === "full" ? fullLayout(mdp) : mdp.layout;
  const counts = tally(mdp, layout, log);
  const visits = sumByPair(layout, (entry) => counts[entry]);
  const probability = layout.probability.slice();
  const information = new Float64Array(counts.length);
  let degreesOfFreedom = 0;
  const unvisited: { state: string; action: string; known: boolean }[] = [];
  visits.forEach((total, pair) => {
    const [start, end] = layout.pairStart.subarray(pair);
    if (total === 0) {
      const state = mdp.states[stateOfPair(layout, pair)];
      unvisited.push({ state, action: mdp.actions[layout.pairAction[pair]], known: end - start === 1 });
      return;
    }
    degreesOfFreedom += end - start - 1;
    for (let entry = start; entry < end; entry++) {
      probability[entry] = counts[entry] / total;
      if (counts[entry] > 0) information[entry] = total / probability[entry];
    }
  });
  const quantile = chiSquareQuantile(level, degreesOfFreedom);
  const estimate = plainColumns(layout, probability, "probability");
  const observations = visits.reduce((sum, total) => sum + total);
  const statistics = {
    level,
    shape,
    degreesOfFreedom,
    quantile,
    observations,
    unvisited,
    counts: plainColumns(layout, counts, "weight"),
    estimate,
  };
  const ball = { scope: "model", support, center: estimate, statistics } as const;
  return shape === "likelihood"
    ? { kind: "burg", radius: quantile / 2, weights: byStateAndAction(mdp, visits), ...ball }
    : { kind: "l2", radius: Math.sqrt(quantile), weights: plainColumns(layout, information, "weight", true), ...ball };
}
