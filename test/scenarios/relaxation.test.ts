// The bound on a box, by itself. In a whole search a descent often finds the optimum first, and would hide a false bound.
import { describe, expect, test } from "vitest";
import { Panel } from "../../src/branching/panel.js";
import { Relaxation } from "../../src/branching/relaxation.js";
import { criterionOf } from "../../src/criterion/criterion.js";
import { periodsOf } from "../../src/horizon/index.js";
import { Scenarios } from "../../src/scenarios/members.js";
import { openSet } from "../../src/sets/open.js";
import { Floats, withMemory } from "../../src/wasm/memory.js";
import { range, seeded } from "../support/random.js";
import { sweep } from "../support/sweep.js";
import { randomList } from "./support.js";

/** Every row of `randomList` ends with a chance of at least 0.05. */
const MOST_STEPS = 21;

function finish(work) {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

describe.each([
  ["discounted", {}],
  ["discounted, with an end", { ends: true, objective: "reward" }],
  ["total", { discount: 1, ends: true }],
  ["horizon", { horizon: 3, ends: true, terminalCosts: [4, 0, 1, 0, 2] }],
])("%s", (_, question) => {
  test.each(sweep(range(100), (seed) => seed < 12))("no policy of a box lies below its cuts, seed %i", (seed) => {
    const random = seeded(seed);
    const { mdp, kernels } = randomList(random, { states: 4, actions: 3, count: 5, ...question });
    const deterministic = seed % 2 === 0;
    withMemory(() => {
      const set = openSet(mdp.horizon ? periodsOf(mdp)[0] : mdp, {
        kind: "scenarios",
        kernels,
        cvar: [1, 0.5, 0][seed % 3],
      });
      set.model.criterion = criterionOf(mdp, set.model.layout, MOST_STEPS);
      const panel = new Panel(new Scenarios(mdp, set));
      const relaxation = new Relaxation(panel, deterministic);
      const { box, minimax } = panel;
      const [policy, slopes] = [new Floats(box.size), new Floats(box.size)];
      const corner = () => {
        slopes.view.set(range(box.size, random));
        return Array.from(box.pour(slopes).view);
      };
      const blend = (left, right, share = random()) =>
        left.map((each, pair) => share * each + (1 - share) * right[pair]);
      const width = 10 ** (-2 * random());
      blend(corner(), corner(), deterministic ? 1 : random()).forEach((share, pair) => {
        box.lower.view[pair] = deterministic ? 0 : Math.max(0, share - width * random());
        box.upper.view[pair] = deterministic
          ? Math.max(share, Number(random() < 0.4))
          : Math.min(1, share + width * random());
      });
      box.trim();
      const bound = finish(relaxation.bound(Infinity, 0));
      // The game is solved: its policy attains the bound under the cuts.
      expect(minimax.riskAt(minimax.policy)).toBeCloseTo(bound, 8);
      const best = Array.from((deterministic ? panel.round(policy.copy(minimax.policy)) : minimax.policy).view);
      const samples = [
        best,
        ...range(60, (index) => (deterministic ? corner() : blend(corner(), index % 2 ? best : corner()))),
      ];
      const risks = samples.map((shares) => {
        policy.view.set(shares);
        const risk = finish(panel.judge(policy));
        const excess = range(
          5,
          (member) =>
            minimax.offsets.view[member] + minimax.slopes.each[member].dot(policy) - panel.values.view[member],
        );
        expect(Math.max(bound - risk, ...excess)).toBeLessThanOrEqual(0);
        return risk;
      });

      const cutoff = risks.toSorted((left, right) => left - right)[3] + 1e-9;
      expect(relaxation.narrow(cutoff)).toBe(true);
      const inBox = (shares) =>
        shares.every((share, pair) => share >= box.lower.view[pair] - 1e-12 && share <= box.upper.view[pair] + 1e-12);
      expect(samples.filter((shares, index) => risks[index] < cutoff && !inBox(shares))).toEqual([]);
    });
  });
});
