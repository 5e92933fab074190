// The confidence set { P : 2·(ℓ(P̂) − ℓ(P)) ≤ χ² } for the log-likelihood ℓ(P) = Σ counts·log P (Wilks' theorem),
// or the ellipsoid that has ℓ's second-order expansion at the estimate P̂ in its place.
import { requireMdp } from "../model/create.js";
import type { Mdp } from "../model/types.js";
import { Checker } from "../validation.js";
import { chiSquareQuantile, readLevel } from "./chi-square.js";
import { fitRows, fitStructure } from "./fit.js";
import { labelsOf, plainColumns, sumByPair } from "./tally.js";
import type { ConfidenceOptions, ConfidenceSet, Log, UnvisitedPair } from "./types.js";

const check = new Checker("invalid-option");

/**
 * The kernels that a log cannot reject, as an uncertainty set for `evaluate` and `solve`. The model says which
 * outcomes are possible, or `structure` does. Its costs are taken as exact, and its probabilities matter only where the
 * log is silent. The set holds the true probabilities and mean costs with a chance that tends to `level` as the log grows.
 */
export function confidenceSet(mdp: Mdp, log: Log, options: ConfidenceOptions = {}): ConfidenceSet {
  requireMdp(mdp);
  check.record(options, "The last argument of confidenceSet", ["level", "shape", "structure", "support"]);
  const { structure } = options;
  const level = readLevel(check, options.level);
  const shape = check.choice(options.shape ?? "likelihood", "shape", ["likelihood", "ellipsoid"]);
  const support = check.choice(options.support ?? "nominal", "support", ["nominal", "full"]);
  if (structure !== undefined && support === "full") {
    throw check.error('Support "full" cannot go with a structure, whose directions say what is possible.');
  }
  const fit = structure === undefined ? fitRows(mdp, log, shape, support) : fitStructure(mdp, log, shape, structure);

  const { layout, counts, degreesOfFreedom } = fit;
  const unvisited: UnvisitedPair[] = [];
  let observations = 0;
  sumByPair(layout, (entry) => counts[entry]).forEach((visits, pair) => {
    if (visits === 0) unvisited.push({ ...labelsOf(mdp, pair), known: fit.isKnown(pair) });
    observations += visits;
  });
  const quantile = chiSquareQuantile(level, degreesOfFreedom);
  return {
    ...fit.set(shape === "likelihood" ? quantile / 2 : Math.sqrt(quantile)),
    statistics: {
      level,
      shape,
      degreesOfFreedom,
      quantile,
      observations,
      unvisited,
      ...(fit.unmatched > 0 && { unmatched: fit.unmatched }),
      counts: plainColumns(mdp, layout, counts, "weight"),
      estimate: plainColumns(mdp, layout, fit.estimate, "probability"),
    },
  };
}
