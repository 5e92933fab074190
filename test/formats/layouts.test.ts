import { describe, expect, it } from "vitest";
import { fromGymnasium, fromMdptoolbox, fromQuantEcon } from "../../src/formats/index.js";
import { createMdp, solve } from "../../src/index.js";
import { range } from "../support/random.js";
import {
  CORRIDOR,
  CORRIDOR_VALUES,
  closeTo,
  FOREST,
  FOREST_VALUES,
  PUTERMAN,
  PUTERMAN_PAIRS,
  PUTERMAN_VALUES,
} from "./known.js";
import { failure } from "./support.js";

describe("pymdptoolbox", () => {
  it("solves the forest", () => expect(solve(fromMdptoolbox(FOREST)).stateValues).toEqual(closeTo(FOREST_VALUES)));

  it("puts the action first in P and in a deep R, but the state first in a flat R, when their counts are equal", () => {
    const P = [
      [
        [1, 0],
        [0.3, 0.7],
      ],
      [
        [0.6, 0.4],
        [0, 1],
      ],
    ];
    const transitions = range(2, (state) => range(2, (action) => P[action][state]));
    const deep = [
      [
        [1, 2],
        [3, 4],
      ],
      [
        [5, 6],
        [7, 8],
      ],
    ];
    const cases = [
      [
        [1, 2],
        [1, 2],
      ],
      [deep[0], deep[0]],
      [deep, range(2, (state) => range(2, (action) => deep[action][state]))],
    ];
    for (const [R, rewards] of cases) {
      expect(fromMdptoolbox({ P, R, discount: 0.5 })).toEqual(createMdp({ transitions, rewards, discount: 0.5 }));
    }
  });

  it.each([
    [{ P: [FOREST.P[0], FOREST.P[1].slice(1)] }, /P\[1\] has 2 elements, but needs 3, one per state/],
    [
      {
        P: [
          FOREST.P[0],
          [
            [1, 0, 0],
            [0, 0.5, 0],
            [1, 0, 0],
          ],
        ],
      },
      /state "1", action "1" sum to 0.5/,
    ],
    [
      {
        R: [
          [0, 0, 4],
          [0, 1, 2],
        ],
      },
      /R has 2 elements, but needs 3/,
    ],
    [{ R: [0, Number.NaN, 1] }, /state "1".*NaN/],
    [{ discont: 0.5 }, /Did you mean "discount"/],
  ])("refuses %j", async (change, message) =>
    expect(await failure(() => fromMdptoolbox({ ...FOREST, ...change }))).toMatch(message),
  );
});

describe("QuantEcon", () => {
  it.each([PUTERMAN, PUTERMAN_PAIRS, JSON.parse(JSON.stringify(PUTERMAN))])(
    "solves Puterman's example, form %#",
    (model) => {
      const { stateValues, policy } = solve(fromQuantEcon(model));
      expect(stateValues).toEqual(closeTo(PUTERMAN_VALUES));
      expect(policy).toEqual([
        [1, 0],
        [1, 0],
      ]);
    },
  );

  it.each([
    [{ R: [5, Infinity, 1] }, /R\[1\] must be a finite number/],
    [
      {
        Q: [
          [0.5, 0.5],
          [0, 0],
          [0, 1],
        ],
      },
      /state "0", action "1" sum to 0,/,
    ],
    [{ a_indices: [0, 0, 0] }, /state 0, action 0 twice/],
    [{ a_indices: undefined }, /a_indices must be a list/],
    [{ s_indices: [0, 0, 2e9] }, /only 2 states/],
    [{ a_indices: [0, 2e9, 0] }, /^too-large/],
    [{ discount: 0.5 }, /beta or discount/],
  ])("refuses %j", async (change, message) => {
    expect(await failure(() => fromQuantEcon({ ...PUTERMAN_PAIRS, ...change }))).toMatch(message);
  });
});

describe("Gymnasium", () => {
  it("adds repeated outcomes, and makes a looping goal terminal", () => {
    expect(solve(fromGymnasium(CORRIDOR)).stateValues).toEqual(closeTo(CORRIDOR_VALUES));
  });

  it("earns nothing after a terminated outcome, though its state has moves", () => {
    const P = [[[[1, 1, -1, true]]], [[[1, 0, -1, false]]]];
    const result = solve(fromGymnasium({ P, discount: 0.5 }));
    expect(result.states).toEqual(["0", "1", "terminated"]);
    expect([...result.stateValues, result.value]).toEqual(closeTo([-1, -1.5, 0, -1.25]));
  });

  it("keeps ids with gaps as labels", () => {
    expect(fromGymnasium({ P: { 5: { 7: [[1, 2e9, 1, true]] } }, discount: 0.5 })).toMatchObject({
      states: ["5", "2000000000"],
      actions: ["7"],
    });
  });

  it.each([
    [[[[[1, 0, 0]]]], /P\[0\]\[0\]\[0\].* has 3 elements/],
    [[[[[1, 0, 0, "no"]]]], /terminated flag/],
    [{ start: {} }, /A key of P must be a whole number/],
  ])("refuses %j", async (P, message) =>
    expect(await failure(() => fromGymnasium({ P, discount: 0.5 }))).toMatch(message),
  );
});
