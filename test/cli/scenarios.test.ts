import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { example, workspace } from "./support.js";

const step = (next, cost) => [{ state: "a", action: "x", next, probability: 1, cost }];
const problem = {
  model: { discount: 0.5, initial: [1, 0], transitions: step("b", 0) },
  uncertainty: {
    kind: "scenarios",
    kernels: [step("a", 1), step("b", 5)],
    labels: ["<b>stay", "go"],
    probabilities: [0.75, 0.25],
    cvar: 0.5,
  },
};
const { succeed, json, refusal, path } = workspace({
  "list.csv": readFileSync(new URL("../reference/scenarios/scenarios.csv", import.meta.url)),
  "pump.csv": readFileSync(example("pump.csv")),
  "machine.csv": readFileSync(example("machine.csv")),
  "problem.json": problem,
});

describe.concurrent("a table of scenarios", () => {
  test.each([
    ["evaluate", "--policy uniform", 41.5248125],
    ["evaluate", "--policy uniform --cvar 0.7", 41.4098886],
    ["solve", "--deterministic", 16.6188269],
    ["solve", "--deterministic --cvar 70%", 15.1108908],
    ["solve", "--deterministic --cvar 0", 11.7454795],
    ["solve", "--scope pair", 19.94847],
  ])("%s %s gives the reference value", async (task, flags, value) => {
    const result = await json(`${task} list.csv --discount 0.9 ${flags}`);
    expect(Math.abs(result.value / value - 1)).toBeLessThan(1e-6);
    expect([result.status, result.scenarioValues.length]).toEqual(["optimal", 10]);
    expect(result.deterministic).toBe(flags.includes("deterministic") || undefined);
  });

  test("takes a horizon, and the chance of a goal", async () => {
    const line = `solve pump.csv --horizon 2 --property Pmin=?[F"broken"]`;
    const { scenarios, scenarioValues } = await json(line);
    expect(scenarios).toEqual(["lab", "field", "vendor", "rival"]);
    expect(scenarioValues).toEqual(scenarios.map(() => expect.closeTo(1 / 3, 12)));
  });

  test("a problem file fits the schema, and its report calls a CVaR no guarantee", async () => {
    const schema = JSON.parse(readFileSync(new URL("../../schema/problem.schema.json", import.meta.url), "utf8"));
    expect(new Ajv({ strict: false }).validate(schema, problem)).toBe(true);
    const { stdout } = await succeed("solve problem.json --deterministic --report report.html");
    expect(stdout).toMatch(/CVaR cost +3\.5/);
    const page = readFileSync(path("report.html"), "utf8");
    for (const text of [
      "The policy in each scenario",
      "Taken as the mean of the worst 50%",
      "No deterministic policy",
      "&#60;b&#62;stay",
    ])
      expect(page).toContain(text);
    expect(page).not.toMatch(/<b>stay|Whichever of them is true/);
  });

  test.each([
    ["solve machine.csv --cvar 0.5", /--cvar is for a list of scenarios/],
    ["solve pump.csv --cvar 0.5 --set none", /--cvar is for a list of scenarios/],
    ["solve pump.csv --cvar 95", /from 0 to 1/],
    ["solve pump.csv --radius 0.1", /does not apply to a list of scenarios/],
    ["evaluate pump.csv --policy uniform --deterministic", /--deterministic/],
  ])("%s is refused", async (line, message) => {
    expect(await refusal(`${line} --discount 0.9`)).toMatch(message);
  });
});
