// Models large enough for the iterative solver, and tables in the form that large models use.
import { expect, test } from "vitest";
import { createMdp, evaluate, solve } from "../../src/index.js";
import { range, seeded } from "../support/random.js";
import { seeds } from "../support/sweep.js";
import { randomProblem } from "./brute-force.js";
import { expectProven } from "./support.js";

/** A walker that slips in every direction, from one corner to the other past a few pits. */
function grid(side, fields) {
  const clamp = (place) => Math.min(side - 1, Math.max(0, place));
  const targets = (cell) =>
    [1, 0, -1, 0].map(
      (right, way) => clamp((cell % side) + right) + side * clamp(Math.floor(cell / side) + [0, 1, 0, -1][way]),
    );
  const transitions = range(side ** 2).flatMap((state) =>
    range(4).flatMap((action) =>
      targets(state).map((next, way) => ({ state, action, next, probability: way === action ? 0.7 : 0.1 })),
    ),
  );
  const initial = range(side ** 2, (cell) => Number(cell === side ** 2 - 1));
  return createMdp({
    transitions,
    initial,
    goal: [0],
    avoid: range(side ** 2).filter((cell) => cell % 37 === 20),
    ...fields,
  });
}

const set = { kind: "linf", radius: 0.03 };

test("on a grid, the chance of the goal is that of a long horizon", () => {
  const result = solve(grid(45), set);
  expectProven(result, solve(grid(45, { horizon: 1500 }), set).value, 1e-5);
  expectProven(evaluate(grid(45), result.policy, set), result.value);
});

test("on a grid, a tiny chance keeps its digits", () => {
  const { value, status } = solve(grid(30, { minimize: true }), set);
  const early = solve(grid(30, { minimize: true, horizon: 100 }), set);
  expect([status, early.status]).toEqual(["optimal", "optimal"]);
  expect([early.value > 0, early.value <= value, value < 1e-15]).toEqual([true, true, true]);
});

test("intervals in columns give what the same lists do", () => {
  const inColumns = (rows) => Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
  for (const seed of seeds(100, 10)) {
    const { input, set: listed } = randomProblem(seeded(seed), "chance", 4, "interval");
    const mdp = createMdp({ ...input, avoid: [2] });
    const [lower, upper] = [listed.lower.slice(1), [...listed.upper, listed.upper[0]]];
    const expected = solve(mdp, { ...listed, lower, upper });
    expect(solve(mdp, { ...listed, lower: inColumns(lower), upper: inColumns(upper) })).toEqual(expected);
    const wrong = inColumns(upper.with(0, { ...upper[0], next: 9 }));
    expect(() => solve(mdp, { ...listed, upper: wrong })).toThrow(/upper\[0\].next must be a label or an index/);
  }
});
