// How often a 95% confidence set holds the true kernel of machine replacement.
import { machineReplacement } from "../../src/examples/index.js";
import {
  budgetShares,
  type ConfidenceSet,
  confidenceSet,
  createMdp,
  simulate,
  transitionsOf,
} from "../../src/index.js";
import { chiSquareQuantile } from "../../src/learn/chi-square.js";
import { LENGTHS } from "./machine.js";
import { forSeeds, mean, printTable } from "./table.js";

const LEVEL = 0.95;

/** `runs` is the number of logs of each length. */
export function coverageExperiment(runs = 400): void {
  const { model, policy, structure: tied } = machineReplacement();
  const mdp = createMdp(model);
  const truth = transitionsOf(mdp);
  /** The least quantile at which a set of this shape would hold the truth. */
  const needed = (set: ConfidenceSet): number =>
    budgetShares(mdp, set, truth).reduce((sum, { share }) => sum + share, 0) * set.statistics.quantile;
  const paperQuantile = chiSquareQuantile(LEVEL, mdp.states.length - 1);

  const rows = [tied, undefined].flatMap((structure) =>
    LENGTHS.map((steps, row) => {
      const trials = forSeeds(runs, (seed) => {
        const log = simulate(mdp, policy, { steps, seed: row * runs + seed });
        const exact = confidenceSet(mdp, log, { level: LEVEL, structure });
        const { counts, quantile } = exact.statistics;
        const ellipsoid = confidenceSet(mdp, counts, { level: LEVEL, structure, shape: "ellipsoid" });
        const loss = needed(exact);
        return [loss <= quantile, needed(ellipsoid) <= quantile, loss <= paperQuantile];
      });
      const shares = trials[0].map((_, column) => `${mean(trials, (held) => (held[column] ? 100 : 0)).toFixed(0)}%`);
      return [structure ? 5 : 25, steps, ...shares];
    }),
  );
  const header = ["Parameters", "Steps", "Likelihood ratio", "Ellipsoid", "Likelihood ratio, S − 1 degrees"];
  printTable("Machine replacement: how often the 95% set holds the true kernel", header, rows);
}
