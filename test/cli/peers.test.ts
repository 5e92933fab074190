// What users of other solvers run into, through the library and through the command.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readProblem } from "../../src/formats/index.js";
import { solve } from "../../src/index.js";
import { closeTo, FOREST, FOREST_VALUES, PUTERMAN, PUTERMAN_VALUES } from "../formats/known.js";
import { csv, failure, HEADER } from "../formats/support.js";
import { range } from "../support/random.js";
import { SWEEPING, sweep } from "../support/sweep.js";
import { example, workspace } from "./support.js";

const command = workspace();
const table = (...rows) => csv([HEADER, ...rows]);
const kebab = (key) => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const flagsOf = ({ kind, ...rest }) =>
  Object.entries({ set: kind, ...rest })
    .flatMap(([key, value]) => (value === undefined ? [] : `--${kebab(key)} ${value}`))
    .join(" ");

async function throughLibrary(text, discount, set, options) {
  return solve((await readProblem(text, { discount })).mdp, set, options);
}

const ways = {
  library: { answer: throughLibrary, refusal: (...given) => failure(throughLibrary(...given)) },
  command: {
    answer: (text, discount, set, options) =>
      command.json(`solve - ${flagsOf({ discount, ...set, ...options })}`, text),
    refusal: (text, discount, set) => command.refusal(`solve - ${flagsOf({ discount, ...set })}`, text),
  },
};

const machine = readFileSync(example("machine.csv"), "utf8");
const ring = table() + csv(range(100_000, (state) => [state, 0, (state + 1) % 100_000, 1, 1]));

// The command starts a process for each case, so it waits for the sweeps.
describe.each(sweep(Object.entries(ways), ([way]) => way === "library"))("through the %s", (_, { answer, refusal }) => {
  it("accepts 0.06 and 0.94, and three of 0.333", async () => {
    const thirds = range(3, (next) => [1, 0, next + 2, 0.333, next]);
    const { stateValues } = await answer(table([0, 0, 2, 0.06, 1], [0, 0, 3, 0.94, 0], ...thirds), 0.9);
    expect(stateValues).toEqual(closeTo([0.06, 1, 0, 0, 0]));
  });

  it("refuses a row that sums to 0.9", async () => {
    const text = table(["new", "run", "new", 0.5, 0], ["new", "run", "old", 0.4, 0]);
    expect(await refusal(text, 0.9)).toMatch(/ine 2: .*state "new", action "run" sum to 0.9,/);
  });

  it("never chooses an action that a state lacks, with gaps in the ids", async () => {
    const result = await answer(table([0, 7, 0, 1, 5], [0, 40, 0, 1, 4], [1, 2, 1, 1, 3]), 0.5, {
      kind: "l1",
      radius: 0.1,
      scope: "state",
    });
    expect(result).toMatchObject({
      actions: ["2", "7", "40"],
      policy: [
        [0, 0, 1],
        [1, 0, 0],
      ],
      stateValues: closeTo([8, 6]),
    });
  });

  it("adds a transition that is listed twice, and makes a last target terminal", async () => {
    const { stateValues, policy } = await answer(table([0, 0, 1, 0.25, 4], [0, 0, 1, 0.75, 8]), 0.9);
    expect(stateValues).toEqual(closeTo([7, 0]));
    expect(policy).toEqual([[1], [0]]);
  });

  it.each([
    [0, "pair"],
    [3, "state"],
    [0, "model"],
    [3, "model"],
  ])("ends at once when all costs are %d, at scope %s", async (cost, scope) => {
    const rows = range(8, (row) => [row & 1, (row >> 1) & 1, row >> 2, 0.5, cost]);
    const result = await answer(table(...rows), 0.9, { kind: "l2", radius: 0.2, scope });
    expect(result).toMatchObject({ status: "optimal", stateValues: closeTo([10 * cost, 10 * cost]) });
    expect(result.iterations).toBeLessThan(10);
  });

  it("solves discounts 0, 0.9999 and 1, and refuses more", async () => {
    const swap = table([0, 0, 1, 1, 1], [1, 0, 0, 1, 0]);
    expect((await answer(swap, 0)).stateValues).toEqual([1, 0]);
    expect((await answer(swap, 0.9999)).stateValues[0]).toBeCloseTo(1 / (1 - 0.9999 ** 2), 3);
    // JSON writes it as a word.
    expect(Number((await answer(swap, 1)).value)).toBe(Infinity);
    expect(await refusal(swap, 1.1)).toMatch(/from 0 to 1/);
  });

  it.runIf(SWEEPING)("keeps 100,000 states sparse, and refuses to make them dense", async () => {
    expect((await answer(ring, 0.9, { kind: "l1", radius: 0.1 })).value).toBeCloseTo(10, 4);
    expect(await refusal(ring, 0.9, { kind: "l1", radius: 0.1, support: "full" })).toMatch(
      /10,000,000,000 transitions.*limit/,
    );
  });

  it("takes a state id of 2,000,000,000 as a label, but refuses it as an index", async () => {
    expect((await answer(table([0, 0, 2e9, 1, 1]), 0.9)).states).toEqual(["0", "2000000000"]);
    const transitions = [{ state: 0, action: 0, next: 2e9, probability: 1, cost: 1 }];
    expect(await refusal(JSON.stringify({ model: { transitions } }), 0.9)).toMatch(
      /2,000,000,001 states, but the limit/,
    );
  });

  it.each([{ maxIterations: 1 }, { timeLimit: 1e-9 }])(
    "says when %j ends the run, with bounds that hold",
    async (limit) => {
      const set = { kind: "l1", radius: 0.2 };
      const { value } = await throughLibrary(machine, 0.99, set);
      const { status, bounds } = await answer(machine, 0.99, set, { method: "value-iteration", ...limit });
      expect(status).toBe("stopped");
      expect(bounds.lower).toBeLessThanOrEqual(value);
      expect(bounds.upper).toBeGreaterThanOrEqual(value);
    },
  );

  it("follows the declared layout when there are as many actions as states", async () => {
    const P = [
      [
        [1, 0],
        [1, 0],
      ],
      [
        [0, 1],
        [0, 1],
      ],
    ];
    const values = async (model) => (await answer(JSON.stringify({ model }), 0.5)).stateValues;
    expect(await values({ layout: "pymdptoolbox", P, R: [0, 1] })).toEqual(closeTo([1, 2]));
    expect(await values({ transitions: P, rewards: [0, 1] })).toEqual(closeTo([0, 2]));
    expect(await refusal(JSON.stringify({ model: { P, R: [0, 1] } }), 0.5)).toMatch(/layout must say/);
  });

  it.each([
    ["pymdptoolbox", FOREST, FOREST_VALUES],
    ["quantecon", PUTERMAN, PUTERMAN_VALUES],
  ])("gives the known answer of %s", async (layout, arrays, values) => {
    expect((await answer(JSON.stringify({ model: { layout, ...arrays } }))).stateValues).toEqual(closeTo(values));
  });
});
