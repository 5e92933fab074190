// What only a long file meets: columns that grow and are kept by the model, and amounts that wait for their summaries.
import { expect, it } from "vitest";
import { readLog, readProblem } from "../../src/formats/index.js";
import { CostSummary } from "../../src/learn/cost-summary.js";
import { TransitionCounter } from "../../src/learn/transition-counter.js";
import { createMdp } from "../../src/model/create.js";
import { pick, range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { failure } from "./support.js";

const table = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join()).join("\n");

/** Rows that may repeat an outcome, have probability 0, or be out of order. */
function chain(random, states, disorder) {
  const rows = range(2 * states).flatMap((pair) => {
    const [state, action] = [pair >> 1, pair % 2];
    const outcomes = pick(random, [[1], [0.25, 0.75], [0.5, 0, 0.25, 0.25]]).map((probability) => {
      const next = Math.min(states - 1, state + Math.floor(3 * random()));
      return { state, action, next, probability, cost: Math.floor(2 * random()) };
    });
    return disorder === "none"
      ? outcomes.sort((left, right) => left.next - right.next || left.cost - right.cost)
      : outcomes;
  });
  return disorder === "all" ? rows.sort(() => random() - 0.5) : rows;
}

it.each(["none", "within pairs", "all"])(
  "makes the model that a program would, with disorder: %s",
  async (disorder) => {
    for (const seed of seeds(12, 2)) {
      const rows = chain(seeded(seed), 200 + 150 * seed, disorder);
      const { mdp } = await readProblem(table(rows), { discount: 0.9 });
      const inOrder = rows.toSorted(
        (left, right) =>
          left.state - right.state || left.action - right.action || left.next - right.next || left.cost - right.cost,
      );
      const expected = createMdp({ discount: 0.9, transitions: inOrder });
      expect(mdp.layout).toEqual(expected.layout);
      expect(mdp.spareCosts).toEqual(expected.spareCosts);
    }
  },
);

it("leaves a program's own columns as they are", () => {
  const transitions = {
    state: Int32Array.of(0, 0),
    action: Int32Array.of(0, 0),
    next: Int32Array.of(0, 0),
    probability: Float64Array.of(0.5, 0.5),
    cost: Float64Array.of(1, 2),
  };
  const before = structuredClone(transitions);
  const { layout } = createMdp({ discount: 0.9, transitions });
  expect(transitions).toEqual(before);
  for (const column of Object.values(transitions)) column.fill(7);
  expect([...layout.next, ...layout.probability, ...layout.entryCost]).toEqual([0, 0, 0.5, 0.5, 1, 2]);
});

it("names the first of two faults among clean rows", async () => {
  const rows = chain(seeded(1), 900, "none");
  rows[3000].probability = 2;
  rows[3001].state = "";
  expect(await failure(readProblem(table(rows), { discount: 0.9 }))).toMatch(/Line 3002: .*"probability" is "2"/);
  rows[2999].next = "";
  expect(await failure(readProblem(table(rows), { discount: 0.9 }))).toMatch(/Line 3001: .*"next" is empty/);
});

it("summarises amounts in batches as it would one by one", () => {
  const random = seeded(3);
  const counter = new TransitionCounter();
  const summaries = range(300, () => new CostSummary());
  for (let step = 0; step < 300_000; step++) {
    const [transition, amount] = [step % summaries.length, random() ** 3];
    counter.add(transition % 7, transition % 11, transition, 1, amount);
    summaries[transition].add(amount, 1, 32);
  }
  const found = summaries.map(() => ({ costs: [], weights: [] }));
  counter.forEachOutcome((transition, weight, amount) => {
    found[transition].costs.push(amount);
    found[transition].weights.push(weight);
  });
  expect(found).toEqual(summaries.map((summary) => summary.finish(32)));
});

it("refuses a logged amount whose square would overflow", async () => {
  expect(await failure(readLog("state,action,next_state,cost\na,b,a,1\na,b,a,1e200"))).toMatch(/cost on line 3/);
});
