import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { fromGymnasium, fromQuantEcon, readLog } from "../../src/formats/index.js";
import { createMdp, solve, withKernel } from "../../src/index.js";
import { workspace } from "../cli/support.js";
import { load, withWarnings } from "../formats/support.js";
import { range, seeded } from "../support/random.js";
import { input, LOST_SALES } from "./support.js";

const close = (values) => values.map((value) => expect.closeTo(value, 6));

describe("the command", () => {
  const names = [
    "lost-sales.csv",
    "win-or-lose.csv",
    "terminal-reward.json",
    "no-feasible-action.json",
    "gym-done.csv",
    "outcomes.csv",
  ];
  const { model } = JSON.parse(input("terminal-reward.json"));
  const { json, succeed, path, start } = workspace({
    ...Object.fromEntries(names.map((name) => [name, input(name)])),
    "terminal.json": { model: { ...model, terminalRewards: [0, -1, 1] } },
    "sales-log.csv":
      "state,action,next,cost,count\nleft,stock1,empty,0,30\nleft,stock1,empty,10,10\nempty,stock1,left,0,9\n",
    "bare-log.csv": "state,action,next,count\nleft,stock1,empty,40\nempty,stock1,left,9\n",
  });
  const withWarning = async (line) => {
    const { stdout, stderr } = await succeed(`${line} --json`);
    return { ...JSON.parse(stdout), stderr };
  };

  test("loses a sale every day, and its kernels say so, from workers too", async () => {
    const results = await json("solve lost-sales.csv --discount 0.9 --set l1 --radius 0.2,2 --kernel");
    expect(results[1].stateValues).toEqual(close([100, 100]));
    const { mdp } = await load(input("lost-sales.csv"));
    expect(results.map(({ kernel }) => solve(withKernel(mdp, kernel)).value)).toEqual(close([20, 100]));
  });

  test("matches the reference value of a table with outcomes", async () => {
    const { value, status } = await json("solve outcomes.csv --set l1 --radius 0.2 --discount 0.9");
    expect([value / 10.0725552, status]).toEqual([expect.closeTo(1, 6), "optimal"]);
  });

  test("covers the luck of 10 wins in 20, and reports the mean that moves", async () => {
    const { stateValues } = await json("solve --log win-or-lose.csv --discount 0.9 --report report.html");
    expect(stateValues[0]).toBeCloseTo(0.290982, 5.9);
    expect(readFileSync(path("report.html"), "utf8")).toMatch(/Mean reward.*0\.5 → 0\.29/s);
  });

  test("streams half a million distinct rewards through a small heap", async () => {
    const { child, ended } = start("solve --log - --discount 0 --json", ["--max-old-space-size=24"]);
    const random = seeded(1);
    child.stdin.end(`state,action,next,reward\n${range(500_000, () => `0,0,0,${random()}\n`).join("")}`);
    const { code, stdout } = await ended;
    expect(code).toBe(0);
    const { value, nominalValue } = JSON.parse(stdout);
    expect((nominalValue - value) / (1.96 * Math.sqrt(1 / 12 / 500_000))).toBeCloseTo(1, 1.7);
  });

  test("warns of rewards on terminal states, and counts terminalRewards", async () => {
    expect(await withWarning("solve terminal-reward.json")).toMatchObject({
      value: expect.closeTo(-0.04, 9),
      stderr: expect.stringMatching(/^warning: terminal-reward.json: .*"pit", "goal".*terminalRewards/),
    });
    const result = await withWarning("solve terminal.json");
    expect([result.value, result.policy[0], result.stderr]).toEqual([expect.closeTo(0.86, 9), [0, 1], ""]);
  });

  test("avoids a state with no feasible action", async () => {
    const { value, policy, stderr } = await withWarning("solve no-feasible-action.json");
    expect([value, policy[1], stderr]).toEqual([
      expect.closeTo(-10, 6),
      [1, 0],
      expect.stringMatching(/feasible in "broke"/),
    ]);
  });

  test("follows a model's done column", async () => {
    expect(await json("solve gym-done.csv --discount 0.9")).toMatchObject({
      states: ["road", "door", "terminated"],
      stateValues: close([8, 10, 0]),
      value: expect.closeTo(9, 6),
    });
  });

  test("says that a model's costs are exact, and what a log without costs leaves open", async () => {
    const run = (log) => withWarning(`solve lost-sales.csv --discount 0.5 --log ${log}`);
    const [told, untold] = await Promise.all([run("sales-log.csv"), run("bare-log.csv")]);
    expect(told.stateValues[0]).toBeLessThan(untold.stateValues[0]);
    expect([told.nominalValue, untold.nominalValue]).toEqual(close([2.5, 10]));
    expect(told.stderr).toMatch(/costs are taken as exact[^\n]*\n$/);
    expect(untold.stderr).toMatch(/40 observations, counted as the worst/);
  });
});

test("a slip off Gymnasium's cliff stays apart from a slip into the wall", () => {
  const P = [
    [
      [
        [0.5, 1, -1, true],
        [0.25, 0, -1, false],
        [0.25, 0, -100, false],
      ],
    ],
    [[[1, 1, 0, true]]],
  ];
  expect(solve(fromGymnasium({ P, discount: 0.9 }), { kind: "l1", radius: 2 }).stateValues).toEqual(close([-1000, 0]));
});

describe("an interval table", () => {
  const header = "state,action,next,lower,upper,cost\n";

  test("bounds each outcome, and adds the bounds of one that is listed twice", async () => {
    const { mdp, uncertainty, warnings } = await load(`${header}a,x,a,0.5,1,0\na,x,a,0,0.1,10\na,x,a,0,0.2,10\n`);
    expect([solve(mdp, uncertainty).value, warnings]).toEqual([expect.closeTo(30, 6), []]);
  });

  test("opens an outcome whose nominal probability is 0", async () => {
    const { mdp, uncertainty } = await load(`probability,${header}1,a,x,a,0.5,1,0\n0,a,x,a,0,0.1,10\n0,a,x,a,0,0,99\n`);
    expect(solve(mdp, uncertainty)).toMatchObject({ value: expect.closeTo(10, 6), nominalValue: 0 });
  });
});

describe("a problem file whose set names no outcomes", () => {
  const both = (next, rest) => ["left", "empty"].map((state) => ({ state, action: "stock", next, ...rest }));
  const direction = [...both("empty", { weight: 1 }), ...both("left", { weight: -1 })];

  test.each([
    [{ kind: "affine", directions: [direction], region: { lower: [0], upper: [0.3] } }, 15],
    [{ kind: "interval", lower: both("empty", { probability: 0.3 }), upper: both("empty", { probability: 0.9 }) }, 15],
    [
      {
        kind: "l1",
        radius: 0.4,
        weights: [9, 2].flatMap((weight) => [...both("empty", { weight }), ...both("left", { weight: 2 })]),
      },
      20,
    ],
    [{ kind: "kl", radius: 0, center: [0.2, 0.8].flatMap((probability) => both("empty", { probability })) }, 50 / 3],
  ])("is read all the same, with a warning (%#)", async (set, value) => {
    const { mdp, uncertainty, warnings } = await load(JSON.stringify({ model: LOST_SALES, uncertainty: set }));
    expect(solve(mdp, uncertainty).value).toBeCloseTo(value, 4);
    expect(warnings).toEqual([expect.stringMatching(/next state "empty" does not say which .* understate/)]);
  });
});

test("the schema takes terminal values and named outcomes", () => {
  const validate = new Ajv().compile(
    JSON.parse(readFileSync(new URL("../../schema/problem.schema.json", import.meta.url), "utf8")),
  );
  const model = { ...LOST_SALES, terminalCosts: [null, 0] };
  const upper = { state: [0], action: [0], next: [1], probability: [1], cost: [10] };
  expect(validate({ model, uncertainty: { kind: "interval", lower: LOST_SALES.transitions, upper } })).toBe(true);
  expect(validate({ model: { ...model, terminalCosts: ["none"] } })).toBe(false);
});

describe("a model's done column", () => {
  const header = "state,action,next,probability,reward,done";

  test("makes a state terminal that only loops, and then adds none", async () => {
    const { mdp, warnings } = await load(`${header}\nhole,x,hole,1,0,1\na,x,hole,0.5,1,1\na,x,a,0.5,0,0\n`);
    expect([mdp.states, solve(mdp).policy, warnings]).toEqual([["hole", "a"], [[0], [1]], []]);
    await expect(load(`${header}\nhole,x,hole,1,0,1\na,x,hole,0.5,1,1\n`)).rejects.toThrow(/line 3: .*sum to 0.5/);
  });

  test("applies to intervals, and yields to a time-out", async () => {
    const { mdp, uncertainty } = await load(
      "state,action,next,lower,upper,cost,done\na,x,a,0.5,1,1,1\na,x,a,0,1,1,0\n",
    );
    expect(solve(mdp, uncertainty).value).toBeCloseTo(1 / 0.55, 6);
    expect(solve((await load(`${header},truncated\na,x,a,1,1,1,1\n`)).mdp).value).toBeCloseTo(10, 6);
  });

  test("is named in a warning where it cannot be followed, and a slip in it is an error", async () => {
    expect((await load(`${header}\na,x,a,1,1,gate 4\n`)).warnings).toEqual([
      expect.stringMatching(/"done" is ignored/),
    ]);
    const { warnings } = await load(`${header.replace("done", "ends_terminally")}\na,x,a,1,1,1\n`);
    expect(warnings).toEqual([expect.stringMatching(/is ignored. If it marks/)]);
    await expect(load(`${header}\na,x,a,1,1,1\na,y,a,1,1,ture\n`)).rejects.toThrow(/line 3: .*true or false/);
  });
});

describe("a QuantEcon state with no feasible action", () => {
  // State 2 has no action, state 1 may only lead there, and state 0 can stay.
  const pairs = { beta: 0.9, s_indices: [0, 0, 1], a_indices: [0, 1, 0], R: [-1, 5, 5] };
  const Q = [
    [1, 0, 0],
    [0.9, 0.1, 0],
    [0.5, 0, 0.5],
  ];

  test("dooms whatever may lead there, in the form by pair too", () => {
    const mdp = fromQuantEcon({ ...pairs, Q });
    expect(solve(mdp)).toMatchObject({
      value: expect.closeTo(-10, 6),
      policy: [
        [1, 0],
        [0, 0],
        [0, 0],
      ],
    });
    expect(mdp.warnings).toEqual([expect.stringMatching(/"1", "2".*removed \(2\)/)]);
  });

  test("is an error where the start cannot avoid it", () => {
    expect(() => fromQuantEcon({ ...pairs, Q, initial: [0.5, 0.5, 0] })).toThrow(/From "1", every policy/);
    expect(() => fromQuantEcon({ beta: 0.9, R: [[1], [null]], Q: [[[0, 1]], [[0, 1]]] })).toThrow(/value is −∞/);
  });
});

describe("a log file", () => {
  test("gets a warning for a reward on a row that is no step", async () => {
    const text = "episode,state,action,reward\n1,a,x,0\n1,b,,0.0\n2,a,x,0\n2,goal,,1\n";
    const { warnings } = await withWarnings((options) => readLog(text, options));
    expect(warnings).toEqual([expect.stringMatching(/line 5: .*"reward" does not count/)]);
  });

  test("keeps every outcome of a given model, and few without one", async () => {
    const transitions = range(200, (cost) => ({ state: 0, action: 0, next: 0, probability: 0.005, cost }));
    const text = `state,action,next,cost\n${range(200, (cost) => `0,0,0,${cost}\n`).join("")}`;
    expect((await readLog(text, { mdp: createMdp({ discount: 0, transitions }) })).cost).toEqual(range(200));
    expect((await readLog(text)).cost).toHaveLength(32);
  });
});
