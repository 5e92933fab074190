// Frank-Wolfe's subproblem on the paper's Garnet models, max ⟨gradient, P⟩ over one L1 ball per state,
// by the oracle and by a general LP solver.
import type { Highs } from "highs";
import { garnet } from "../src/examples/index.js";
import { createMdp, type Mdp } from "../src/index.js";
import { uniformGenerator } from "../src/learn/random.js";
import { openSet } from "../src/sets/open.js";
import { Floats, withMemory } from "../src/wasm/memory.js";
import {
  expectAnswer,
  figure,
  type Group,
  type Measurement,
  type Measurements,
  measure,
  speedUp,
  time,
} from "./harness.js";

const SIZES = [10, 25, 50];
const RADIUS = 5;

function bySize(side: (mdp: Mdp, weights: Float64Array, values: Float64Array) => Measurement): Measurements {
  const uniform = uniformGenerator(3);
  const cases = SIZES.map((states) => {
    const mdp = createMdp(garnet({ states, discount: 0.6, objective: "cost" }).model);
    return [states, side(mdp, mdp.layout.pairCost.map(uniform), mdp.initial.map(uniform))];
  });
  return Object.fromEntries(cases);
}

/** The program in the mass u that each entry gains and the mass d that it loses, and the payoff at P⁰. */
function linearProgram({ layout, discount }: Mdp, weights: Float64Array, values: Float64Array): [string, number] {
  const { stateStart, pairStart, next, probability } = layout;
  const objective: string[] = [];
  const constraints: string[] = [];
  let nominal = 0;
  for (let state = 0; state < values.length; state++) {
    let budget = "";
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
      let balance = "";
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const gain = weights[pair] * discount * values[next[entry]];
        nominal += gain * probability[entry];
        objective.push(`+ ${gain} u${entry} - ${gain} d${entry}`);
        balance += ` + u${entry} - d${entry}`;
        budget += ` + u${entry} + d${entry}`;
      }
      constraints.push(`${balance} = 0`);
    }
    constraints.push(`${budget} <= ${RADIUS}`);
  }
  const bounds = Array.from(probability, (value, entry) => `0 <= d${entry} <= ${value}`);
  return [["Maximize", ...objective, "Subject To", ...constraints, "Bounds", ...bounds, "End"].join("\n"), nominal];
}

export const subproblem: Group = {
  sides: {
    ours: () =>
      bySize((mdp, weights, values) =>
        withMemory(() => {
          const set = openSet(mdp, { kind: "l1", scope: "state", radius: RADIUS });
          const payoff = { weights: Floats.from(weights), values: Floats.from(values), extra: undefined };
          const member = new Floats(set.dimension);
          return measure(() => set.maximize(payoff, member));
        }),
      ),
    async highs() {
      // The package's declarations describe its CommonJS form, in which the loader is one level further down.
      const { default: load } = (await import("highs")) as unknown as { default: () => Promise<Highs> };
      const highs = await load();
      return bySize((...problem) => {
        const [program, nominal] = linearProgram(...problem);
        return measure(() => nominal + highs.solve(program).ObjectiveValue);
      });
    },
  },

  report({ ours, highs }) {
    const rows = SIZES.map((size) => {
      expectAnswer(`The subproblem with ${size} states`, ours[size], highs[size].answer);
      return [String(size), time(ours[size]), time(highs[size]), `${figure(speedUp(highs[size], ours[size]))}×`];
    });
    return { tables: [{ title: "Frank-Wolfe's subproblem", header: ["States", "Oracle", "HiGHS", "Speed-up"], rows }] };
  },
};
