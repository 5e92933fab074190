// The paper's first experiment: the worst case of the uniform policy, by Langevin dynamics and by Frank-Wolfe.
import { gridWorld, gridWorldEllipsoid } from "../../src/examples/index.js";
import { createMdp, evaluate, type Uncertainty } from "../../src/index.js";
import { deviation, forSeeds, mean, meanTime, printTable, timed } from "./table.js";

const LANGEVIN = { method: "langevin", inverseTemperature: 160, stepSize: 0.8, maxIterations: 100 } as const;

/** The paper's plotted values, by Langevin and by Frank-Wolfe, and its times in seconds where it gives them. */
type Published = readonly [radius: number, langevin: number, frankWolfe: number, seconds?: readonly [number, number]];

const BALLS: readonly Published[] = [
  [0.001, 5.87, 5.86],
  [0.01, 5.87, 6.12],
  [0.1, 8.17, 8.5],
  [1, 32.75, 33.84],
];
const ELLIPSOIDS: readonly Published[] = [
  [0.01, 6.08, 5.89, [358, 499]],
  [0.1, 6.18, 6.0, [310, 851]],
  [1, 6.41, 6.35, [429, 949]],
  [10, 7.31, 7.35, [371, 1950]],
];

function compare(
  name: string,
  cases: readonly Published[],
  setOf: (radius: number) => Uncertainty,
  runs: number,
): void {
  const { model, policy } = gridWorld();
  const mdp = createMdp(model);
  const times: (string | number)[][] = [];
  const values = cases.map(([radius, paperLangevin, paperFrankWolfe, seconds]) => {
    const set = setOf(radius);
    const { bounds } = evaluate(mdp, policy, set);
    const langevin = forSeeds(runs, (seed) => timed(() => evaluate(mdp, policy, set, { ...LANGEVIN, seed })));
    const frankWolfe = forSeeds(runs, () => timed(() => evaluate(mdp, policy, set, { method: "frank-wolfe" })));
    if (seconds) times.push([radius, meanTime(langevin), `${seconds[0]} s`, meanTime(frankWolfe), `${seconds[1]} s`]);
    const [center, spread] = [mean, deviation].map((summary) => summary(langevin, (run) => run.result.value));
    return [
      radius,
      `${center.toFixed(3)} ± ${spread.toFixed(3)}`,
      paperLangevin.toFixed(2),
      frankWolfe[0].result.value.toFixed(4),
      paperFrankWolfe.toFixed(2),
      `${bounds.lower.toFixed(4)} to ${bounds.upper.toFixed(4)}`,
    ];
  });
  const header = ["r", "Langevin", "Paper", "Frank-Wolfe", "Paper"];
  printTable(`GridWorld, ${name}: worst-case cost`, [...header, "Proven range"], values);
  if (times.length > 0) printTable(`GridWorld, ${name}: time per run`, header, times);
}

/** `runs` is the number of Langevin seeds for each radius. */
export function gridWorldExperiment(runs = 20): void {
  compare("one ball per pair", BALLS, (radius) => ({ kind: "l2", radius, support: "full" }), runs);
  compare("one ellipsoid", ELLIPSOIDS, (bound) => gridWorldEllipsoid(bound), runs);
}
