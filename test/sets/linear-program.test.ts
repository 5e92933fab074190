import loadHighs from "highs";
import { expect, test } from "vitest";
import { createMdp, linearOracle } from "../../src/index.js";
import { mapEntries, naiveSet, randomSet } from "../support/naive.js";
import { pick, randomModel, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";

const highs = await loadHighs();
const term = (coefficient, name) => `${coefficient < 0 ? "-" : "+"} ${Math.abs(coefficient)} ${name}`;

/** The oracle as a linear program, with a variable d ≥ |p − p⁰| for each entry. */
function program(model, set, direction) {
  const names = mapEntries(model.transitions, (_, ...at) => at.join("_"));
  const { groups, budget } = naiveSet(model, set);
  const entries = groups.flat(2);
  const constraints = groups.flat().map((row) => `${row.map((entry) => term(1, `p${entry.at(names)}`)).join(" ")} = 1`);
  for (const rows of set.kind === "l1" ? groups : []) {
    const terms = rows.flat().map((entry) => {
      const [name, center] = [entry.at(names), entry.at(model.transitions)];
      constraints.push(`p${name} - d${name} <= ${center}`, `p${name} + d${name} >= ${center}`);
      return term(set.weights ? entry.at(set.weights) : 1, `d${name}`);
    });
    constraints.push(`${terms.join(" ")} <= ${budget}`);
  }
  const objective = entries.map((entry) => term(entry.at(direction), `p${entry.at(names)}`)).join(" ");
  const bounds = entries.map((entry) => `${entry.lower} <= p${entry.at(names)} <= ${entry.upper}`);
  return ["Maximize", objective, "Subject To", ...constraints, "Bounds", ...bounds, "End"].join("\n");
}

test.each(["l1", "linf", "interval"])("the %s oracle agrees with an LP solver", (kind) => {
  for (const seed of seeds(80)) {
    const random = seeded(seed);
    const model = randomModel(random, { states: pick(random, [2, 4, 7]), actions: pick(random, [1, 3]) });
    const set = randomSet(random, model, { kind, radius: pick(random, [0, 0.1, 0.7, 2.5, 100]) });
    const direction = mapEntries(model.transitions, () => (seed % 3 ? 2 * random() - 1 : pick(random, [0, 1, 2])));
    const expected = highs.solve(program(model, set, direction)).ObjectiveValue;
    expect(linearOracle(createMdp(model), set, direction).value, `seed ${seed}`).toBeCloseTo(expected, 6);
  }
});
