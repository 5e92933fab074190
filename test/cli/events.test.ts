import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { workspace } from "./support.js";

const reference = (name) => readFileSync(new URL(`../reference/events/${name}`, import.meta.url), "utf8");
const transitions = ["<b>calm", "storm"].map((event, cost) => ({ state: "a", action: "x", event, next: "a", cost }));
const problem = {
  model: { discount: 0.5, transitions, events: { counts: [30, 10] } },
  uncertainty: { kind: "likelihood", level: 0.9 },
};
const { succeed, json, refusal } = workspace({
  "inventory.csv": reference("inventory.csv"),
  "demand.csv": reference("demand.csv"),
  "shares.csv": "event,probability\n3,0.5\n4,0.5\n",
  "storms.csv": "storm\nstorm\n",
  "problem.json": problem,
});
const solve = "solve inventory.csv --discount 0.95 --events";

describe.concurrent("--events", () => {
  // The two values are from NumPy and SciPy.
  test("with --set none takes the observed law as exact", async () => {
    const result = await json(`${solve} demand.csv --set none`);
    expect(result.value).toBeCloseTo(131.5980189, 5);
    expect(result).not.toHaveProperty("law");
  });

  test("with counts gives the likelihood set, and the worst law", async () => {
    const { value, status, events, law } = await json(`${solve} demand.csv --confidence 0.95`);
    expect(value).toBeCloseTo(147.5522725, 5);
    expect(status).toBe("optimal");
    expect(law[events.indexOf("9")]).toBeCloseTo(0.0648, 4);
  });

  test("prints the guarantee, and the worst law beside the observed one", async () => {
    const { stdout } = await succeed(`${solve} demand.csv`);
    expect(stdout).toMatch(/Events +10 events, 200 observations; 1 never seen/);
    expect(stdout).toMatch(/Guaranteed cost +at most 147\.552\d, with 95% confidence/);
    expect(stdout).toMatch(/\n9 +4 +2\.00% +6\.48%\n/);
  });

  test("costs more as the level or the scope widens", async () => {
    const curve = await json(`${solve} demand.csv --confidence 0.5,0.95`);
    const hulls = await Promise.all(["state", "pair"].map((scope) => json(`${solve} demand.csv --scope ${scope}`)));
    const values = [...curve, ...hulls].map(({ value }) => Number(value.toFixed(6)));
    expect(values).toEqual(values.toSorted((left, right) => left - right));
    expect(hulls[1]).toMatchObject({ status: "optimal", method: "policy-iteration" });
  });

  test("puts a ball on the law", async () => {
    const { law } = await json(`${solve} shares.csv --set l1 --radius 0.2`);
    expect(law.map((share) => Number(share.toFixed(6)))).toEqual([0, 0, 0, 0.4, 0.5, 0, 0, 0, 0, 0.1]);
  });

  test("a problem file fits the schema, and the flag replaces its law", async () => {
    const schema = JSON.parse(readFileSync(new URL("../../schema/problem.schema.json", import.meta.url), "utf8"));
    expect(new Ajv({ strict: false }).validate(schema, problem)).toBe(true);
    expect((await succeed("solve problem.json")).stdout).toContain("90% likelihood set");
    expect((await json("solve problem.json --events storms.csv --set none")).value).toBeCloseTo(2, 6);
  });

  test("the report shows the law, with labels as text", async () => {
    const { stdout } = await succeed("solve problem.json --report -");
    expect(stdout).toContain("agrees with 40 observations, at 90% confidence");
    expect(stdout).toContain("The worst law of the events");
    expect(stdout).not.toContain("<b>calm");
  });

  test("simulate draws from the law", async () => {
    const { stdout } = await succeed("simulate problem.json --events storms.csv --steps 2");
    expect(stdout).toMatch(/a,x,a,1\n.*a,x,a,1\n$/);
  });

  test.each([
    ["shares.csv --confidence 0.9", "give no confidence set"],
    ["demand.csv --radius 0.1", "Choose one with --set"],
    ["demand.csv --set l1 --radius 0.1 --confidence 0.9", "does not go with the set l1"],
    ["demand.csv --set l1 --radius 0.1 --support full", "--support does not apply"],
    ["demand.csv --log demand.csv", "--log does not go with"],
    ["demand.csv --out demand.csv", "names the same file twice"],
    ["storms.csv", 'storms.csv, line 2: The model has no event "storm"'],
  ])("refuses %s", async (rest, message) => {
    expect(await refusal(`${solve} ${rest}`)).toContain(message);
  });
});
