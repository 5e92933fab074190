// The problems that the page offers without any file.
import { gridWorld, inventory, machineReplacement, reachAvoidGrid } from "../src/examples/index.js";
import { createMdp, simulate } from "../src/index.js";
import { formatCount } from "../src/report/numbers.js";
import type { Problem } from "./problem.js";

const LOGGED_STEPS = 5000;
const OBSERVED_DAYS = 60;

type Example = Omit<Problem, "name" | "warnings">;

function grid(size: number): Example {
  return {
    mdp: createMdp(gridWorld({ size }).model),
    grid: { size, marks: { 0: "goal", [size * size - 1]: "trap" } },
    story:
      "A step costs 0 at the goal, 10 in the trap and 0.2 elsewhere. It goes where it aims 70% of the time. Several arrows in a cell are a random choice.",
  };
}

function reachAvoid(): Example {
  const { model, uncertainty } = reachAvoidGrid();
  const mdp = createMdp(model);
  const pits = Array.from(mdp.avoid ?? [], (cell) => [cell, "pit"]);
  return {
    mdp,
    uncertainty,
    grid: {
      size: Math.sqrt(mdp.states.length),
      marks: { 0: "goal", [mdp.initial.indexOf(1)]: "start", ...Object.fromEntries(pits) },
    },
    story:
      "Reach the goal without falling into a pit. A step goes where it aims 70% of the time, and in the model’s own set each probability may be off by a fifth of itself.",
  };
}

function shop(): Example {
  return {
    mdp: createMdp(inventory({ capacity: 20, observations: OBSERVED_DAYS }).model),
    story: `A state is the stock in the morning, and an action the units to order. One law of demand drives every state, and it is known from ${formatCount(OBSERVED_DAYS, "day")}.`,
  };
}

function machine(): Example {
  const { model, policy } = machineReplacement();
  const mdp = createMdp(model);
  return {
    mdp,
    log: [...simulate(mdp, policy, { steps: LOGGED_STEPS })],
    story: `A machine wears from 1 to 8 and is repaired in R1 or R2. The log holds ${formatCount(LOGGED_STEPS, "simulated step")}.`,
  };
}

export const EXAMPLES: Readonly<Record<string, readonly [name: string, make: () => Example]>> = {
  grid: ["GridWorld, 5 × 5", () => grid(5)],
  "large-grid": ["GridWorld, 8 × 8", () => grid(8)],
  "reach-avoid": ["Reach-avoid grid", reachAvoid],
  inventory: ["Inventory", shop],
  machine: ["Machine replacement log", machine],
};

export function example(key: string): Problem {
  const [name, make] = EXAMPLES[key];
  return { ...make(), name, warnings: [] };
}
