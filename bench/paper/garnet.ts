// The paper's second experiment: Frank-Wolfe against projected gradient on random models with one L1 ball per state.
import { garnet } from "../../src/examples/index.js";
import { createMdp, evaluate, type Options } from "../../src/index.js";
import { forSeeds, mean, meanTime, printTable, timed } from "./table.js";

const BALL = { kind: "l1", radius: 5, scope: "state" } as const;
const METHODS: readonly Options[] = [
  { method: "frank-wolfe" },
  { method: "projected-gradient", stationarity: 2e-5 },
  { method: "policy-iteration" },
];

/** The paper's times in seconds. */
const PUBLISHED = [
  [100, 28, 51],
  [200, 209, 427],
  [300, 697, 1887],
  [400, 1120, 5328],
] as const satisfies readonly (readonly [states: number, frankWolfe: number, projectedGradient: number])[];

/** `runs` is the number of random models of each size. */
export function garnetExperiment(runs = 20): void {
  const times: (string | number)[][] = [];
  const values = PUBLISHED.map(([states, paperFrankWolfe, paperGradient]) => {
    const instances = forSeeds(runs, (seed) => {
      const { model, policy } = garnet({ states, discount: 0.6, objective: "cost", policyLevels: 10, seed });
      const mdp = createMdp(model);
      return METHODS.map((options) => timed(() => evaluate(mdp, policy, BALL, options).value));
    });
    const [frankWolfe, gradient, exact] = METHODS.map((_, method) => instances.map((instance) => instance[method]));
    times.push([
      states,
      meanTime(frankWolfe),
      `${paperFrankWolfe} s`,
      meanTime(gradient),
      `${paperGradient} s`,
      meanTime(exact),
    ]);
    const shortfalls = [frankWolfe, gradient].map((found) =>
      Math.max(...found.map(({ result }, index) => Math.abs(1 - result / exact[index].result))).toExponential(0),
    );
    return [states, mean(exact, (run) => run.result).toFixed(4), ...shortfalls];
  });
  printTable(
    "Garnet: time per model",
    ["States", "Frank-Wolfe", "Paper", "Projected gradient", "Paper", "Policy iteration"],
    times,
  );
  printTable(
    "Garnet: worst-case cost, and the largest relative error",
    ["States", "Mean, by policy iteration", "Frank-Wolfe", "Projected gradient"],
    values,
  );
}
