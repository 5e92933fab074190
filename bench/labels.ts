// The same models under other numbers for their actions and states. The time must not depend on them.
import { garnet, inventory } from "../src/examples/index.js";
import type { ModelInput } from "../src/index.js";
import {
  atMost,
  built,
  expectAnswer,
  figure,
  type Group,
  type Measurement,
  measure,
  speedUp,
  time,
} from "./harness.js";
import { chain, maze, RELABELLINGS, relabel, riskyMaze, riverSwim, twoExits } from "./label-models.js";
import { grid, queue } from "./slow-models.js";

const MODELS: Record<string, () => ModelInput> = {
  "Chain, 2,000 states, γ = 0.999": () => chain(2000, 0.999),
  "River swim, 1,000 states, γ = 0.9995": () => riverSwim(1000, 0.9995),
  "Maze, 50 × 50, γ = 0.999": () => maze(50, 0.999),
  "GridWorld, 40 × 40, γ = 0.999": () => grid(40, 0.999),
  "Queue, 5,000 states, γ = 0.999": () => queue(5000, 0.999),
  "Inventory, capacity 80, γ = 0.999": () => inventory({ capacity: 80, discount: 0.999 }).model,
  "Garnet, 1,000 × 10, γ = 0.95": () => garnet({ states: 1000, successors: 10, discount: 0.95 }).model,
  "Chain with two exits, 2,000 states, γ = 1": () => twoExits(2000),
  "Risky maze, 30 × 30, γ = 1": () => riskyMaze(30),
  "Chain, 300 states, horizon 400": () => ({ ...chain(300, 1), horizon: 400 }),
};
const SETS = { none: undefined, "`l1` 0.05": { kind: "l1", radius: 0.05 } } as const;
const MILLISECONDS = 40;
const MOST_RATIO = 2;

interface Counted extends Measurement {
  readonly iterations: number;
}

export const labels: Group = {
  sides: {
    async ours() {
      const { createMdp, solve } = await built();
      const measurements: Record<string, Counted> = {};
      for (const [model, build] of Object.entries(MODELS)) {
        const given = createMdp(build());
        const mdps = Object.values(RELABELLINGS).map((relabelling) => createMdp(relabel(given, relabelling)));
        for (const [setName, set] of Object.entries(SETS)) {
          // All run before any is timed, so that the first does not pay for the engine's warming up.
          const results = mdps.map((mdp) => solve(mdp, set));
          Object.keys(RELABELLINGS).forEach((relabelling, index) => {
            const { status, iterations } = results[index];
            const name = `${model}, ${setName}, ${relabelling}`;
            if (status !== "optimal") throw new Error(`${name}: the status is ${status}.`);
            measurements[name] = { ...measure(() => solve(mdps[index], set).value, MILLISECONDS), iterations };
            expectAnswer(name, measurements[name], results[0].value);
          });
        }
      }
      return measurements;
    },
  },

  report({ ours }) {
    let largest = 0;
    const rows = Object.keys(MODELS).flatMap((model) =>
      Object.keys(SETS).map((set) => {
        const runs = Object.keys(RELABELLINGS)
          .map((relabelling) => ours[`${model}, ${set}, ${relabelling}`] as Counted)
          .sort((left, right) => left.milliseconds - right.milliseconds);
        const [fastest, slowest] = [runs[0], runs[runs.length - 1]];
        const counts = runs.map(({ iterations }) => iterations);
        const iterations = [...new Set([Math.min(...counts), Math.max(...counts)])].join("–");
        const ratio = speedUp(slowest, fastest);
        largest = Math.max(largest, ratio);
        return [model, set, iterations, time(fastest), time(slowest), `${figure(ratio)}×`];
      }),
    );
    const title = `\`solve\` under ${Object.keys(RELABELLINGS).length} numberings of the actions and states`;
    return {
      tables: [{ title, header: ["Model", "Set", "Iterations", "Fastest", "Slowest", "Ratio"], rows }],
      targets: [atMost("Slowest numbering against the fastest", largest, MOST_RATIO, "×")],
    };
  },
};
