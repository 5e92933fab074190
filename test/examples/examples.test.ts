import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { garnet, gridWorld, gridWorldEllipsoid, machineReplacement, reachAvoidGrid } from "../../src/examples/index.js";
import { createMdp, simulate, solve, transitionsOf } from "../../src/index.js";
import { visitTable } from "../../src/model/tables.js";
import { Checker } from "../../src/validation.js";
import { referenceCases } from "../support/reference.js";

const exampleFile = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

function expectSameModel(...inputs) {
  const [actual, expected] = inputs.map(createMdp).map((mdp) => {
    const { pairCost, pairStart, entryCost } = mdp.layout;
    const kernel = transitionsOf(mdp);
    const costs = Array.from(kernel.next, (_, entry) => {
      return pairCost[pairStart.findLastIndex((start) => start <= entry)] + (entryCost?.[entry] ?? 0);
    });
    const probability = Array.from(kernel.probability, (share) => share.toFixed(14));
    return { ...kernel, probability, costs, discount: mdp.discount, states: mdp.states, initial: mdp.initial };
  });
  expect(actual).toEqual(expected);
}

describe("gridWorld", () => {
  const cases = referenceCases("gridworld");

  test("is the reference model by default", () => expectSameModel(gridWorld().model, cases[0].problem.model));

  test("has the reference ellipsoids", () => {
    for (const { name, problem } of cases.filter(({ exact }) => !exact)) {
      expect(gridWorldEllipsoid(Number(name.split("-")[1]))).toEqual(problem.uncertainty);
    }
  });

  test.each([2, 3, 120])("stays sparse at size %i, and moves to neighbours only", (size) => {
    const mdp = createMdp(gridWorld({ size, discount: 0.999 }).model);
    const { state, next } = transitionsOf(mdp);
    const apart = (from, to) =>
      Math.abs((from % size) - (to % size)) + Math.abs(Math.floor(from / size) - Math.floor(to / size));
    expect([mdp.states.length, mdp.discount]).toEqual([size * size, 0.999]);
    expect(next.length).toBeLessThan(16 * size * size);
    expect(next.every((target, entry) => apart(state[entry], target) <= 1)).toBe(true);
  });

  test("refuses sizes that it cannot build", () => {
    expect(() => gridWorld({ size: 1 })).toThrow(/size must be a whole number of at least 2/);
    expect(() => gridWorld({ size: 1e6 })).toThrow(expect.objectContaining({ code: "too-large" }));
    expect(() => gridWorldEllipsoid(1, { size: 300 })).toThrow(expect.objectContaining({ code: "too-large" }));
    expect(() => gridWorld({ sizes: 4 })).toThrow(/Did you mean "size"/);
  });
});

describe("garnet", () => {
  // The benchmark's expected values belong to these very instances.
  test.each([
    [30, 30, "9abdb15d05e8b48b"],
    [1000, 10, "3c208a83220e0185"],
  ])("keeps its instance with %i states and %i successors", (states, successors, digest) => {
    const { model, policy } = garnet({ states, successors });
    const { next, probability } = model.transitions;
    const text = JSON.stringify([[...next], [...probability], model.rewards.flat(), policy]);
    expect(createHash("sha256").update(text).digest("hex").slice(0, 16)).toBe(digest);
  });

  test.each([1, 6, 7])("gives each pair %i distinct successors", (successors) => {
    const { layout } = createMdp(garnet({ states: 7, actions: 3, successors, seed: 4 }).model);
    expect([...layout.pairStart]).toEqual(Array.from({ length: 22 }, (_, pair) => pair * successors));
  });

  test("follows its seed", () => {
    expect(garnet({ states: 5, seed: 2 })).toEqual(garnet({ states: 5, seed: 2 }));
    expect(garnet({ states: 5, seed: 2 }).policy).not.toEqual(garnet({ states: 5, seed: 3 }).policy);
  });

  test("has the paper's variant", () => {
    const { model, policy } = garnet({ states: 40, actions: 2, discount: 0.6, objective: "cost", policyLevels: 3 });
    expect(createMdp(model)).toMatchObject({ objective: "cost", discount: 0.6 });
    const odds = new Set(policy.map(([first, second]) => (first / second).toFixed(2)));
    expect([...odds].sort()).toEqual(["0.33", "0.50", "0.67", "1.00", "1.50", "2.00", "3.00"]);
  });

  test("refuses what it cannot build", () => {
    expect(() => garnet({ states: 5, successors: 6 })).toThrow(/successors must be .* from 1 to 5/);
    expect(() => garnet({ states: 100_000 })).toThrow(expect.objectContaining({ code: "too-large" }));
  });
});

describe("machineReplacement", () => {
  const { model, policy, structure } = machineReplacement();
  const { problem } = referenceCases("machine")[1];

  test("is the reference problem", () => {
    expectSameModel(model, problem.model);
    expect(policy).toEqual(problem.policy);
    expect(structure.region).toEqual(problem.uncertainty.region);
    const entries = (direction) => {
      const found = new Set();
      const specification = { check: new Checker("invalid-uncertainty"), name: "direction", field: "weight" };
      visitTable(
        createMdp(model),
        direction,
        specification,
        (...entry) => entry[2] && found.add(entry.slice(0, 3).join()),
      );
      return found;
    };
    expect(structure.directions.map(entries)).toEqual(problem.uncertainty.directions.map(entries));
  });

  test("is what the example files hold", () => {
    const rows = (name) => exampleFile(name).trim().split("\n").slice(1);
    const file = JSON.parse(exampleFile("machine.json"));
    expectSameModel(file.model, model);
    expect(file).toMatchObject({ uncertainty: structure, policy });
    expect(rows("machine.csv")).toEqual(file.model.transitions.map((row) => Object.values(row).join()));
    const log = [...simulate(createMdp(model), policy, { steps: 2000, seed: 1 })];
    expect(rows("machine-log.csv")).toEqual(log.map((row) => [row.state, row.action, row.next, row.cost].join()));
    expectSameModel(JSON.parse(exampleFile("gridworld.json")).model, gridWorld().model);
  });
});

describe("reachAvoidGrid", () => {
  test("has the chances that a 2 × 2 grid with one pit gives by hand", () => {
    // From the bottom left, a step up ends in the goal with 0.7 and in the pit with 0.1, and else stays put.
    const { model, uncertainty } = reachAvoidGrid({ size: 2, start: 2, pits: [3], doubt: 0.1 });
    expect(solve(createMdp(model)).value).toBeCloseTo(0.7 / 0.8, 6);
    // At worst the pit has 0.11 and staying put 0.22, which leaves 0.67.
    expect(solve(createMdp(model), uncertainty).value).toBeCloseTo(0.67 / 0.78, 6);
    expect(solve(createMdp({ ...model, horizon: 1 })).value).toBeCloseTo(0.7, 9);
  });

  test("stays put in place of slipping back, if told to", () => {
    const chance = (slipsBack) =>
      solve(createMdp(reachAvoidGrid({ size: 3, start: 3, pits: [4, 6], slipsBack }).model)).value;
    expect([chance(true), chance(false)]).toEqual([expect.closeTo(0.7 / 0.9, 6), expect.closeTo(0.7 / 0.8, 6)]);
  });

  test.each([
    [{ pits: [0] }, /pits\[0\]/],
    [{ size: 3, start: 9 }, /start/],
    [{ doubt: 2 }, /doubt/],
    [{ slipsBack: "no" }, /slipsBack must be true or false/],
  ])("refuses %j", (options, message) => expect(() => reachAvoidGrid(options)).toThrow(message));
});
