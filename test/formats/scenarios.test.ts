import { expect, test } from "vitest";
import { readProblem } from "../../src/formats/index.js";
import { evaluate } from "../../src/index.js";

const HEAD = "scenario,state,action,next_state,probability,cost";

async function read(text, options = {}) {
  const warnings = [];
  const { mdp, uncertainty } = await readProblem(text, {
    discount: 0,
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  return { mdp, uncertainty, warnings, result: evaluate(mdp, "uniform", uncertainty) };
}

test("rows in any order, with rows that all scenarios share, give the list and its mean", async () => {
  const { mdp, result } = await read(`${HEAD}\nwet,a,x,a,0.5,2\n,b,x,a,1,10\ndry,a,x,b,1,8\nwet,a,x,b,0.5,6\n`);
  expect(result).toMatchObject({ scenarios: ["wet", "dry"], scenarioValues: [7, 9], value: 9, nominalValue: 8 });
  expect(evaluate(mdp, "uniform").value).toBe(8);
});

test("idoutcome names the scenario, and weights follow their labels into numeric order", async () => {
  const text =
    "idstatefrom,idaction,idstateto,idoutcome,probability,reward,scenario_weight\n0,0,0,10,1,4,3\n0,0,0,2,1,8,1\n";
  const { uncertainty, result } = await read(text);
  expect(uncertainty).toMatchObject({ labels: ["2", "10"], probabilities: [0.25, 0.75] });
  expect(result).toMatchObject({ scenarioValues: [8, 4], value: 4, nominalValue: 5 });
});

test("another column can be named as the scenario", async () => {
  const { result } = await read(`${HEAD.replace("scenario", "study")}\nA,a,x,a,1,1\nB,a,x,a,1,2\n`, {
    columns: { scenario: "study" },
  });
  expect(result.scenarioValues).toEqual([1, 2]);
});

test("a column that is a mere remark leaves one model", async () => {
  expect(await read(`${HEAD}\nbase,a,x,a,1,1\n`)).toMatchObject({ uncertainty: undefined, warnings: [] });
  const { uncertainty, warnings } = await read(`${HEAD}\nup,a,x,a,0.5,1\ndown,a,x,a,0.5,3\n`);
  expect([uncertainty, warnings]).toEqual([undefined, [expect.stringMatching(/"scenario" is ignored/)]]);
});

test.each([
  [
    `${HEAD}\nA,a,x,a,1,1\nB,a,x,a,0.8,1\n`,
    /line 3.*In scenario "B", the probabilities of state "a", action "x" sum to 0.8/,
  ],
  [
    `${HEAD}\nA,a,x,a,1,1\nB,a,x,a,1,1\nB,a,y,a,1,1\n`,
    /line 4.*Scenario "B" has state "a", action "y", but scenario "A" does not/,
  ],
  [
    `${HEAD}\nA,a,x,a,1,1\nA,a,y,a,1,1\nB,a,x,a,1,1\n`,
    /line 3.*Scenario "A" has state "a", action "y", but scenario "B" does not/,
  ],
  [`${HEAD},scenario_weight\nA,a,x,a,0.5,1,2\nA,a,x,b,0.5,1,3\n`, /line 3.*weight 3 here, but 2/],
  [`${HEAD},scenario_weight\nA,a,x,a,1,1,2\nB,a,x,a,1,1,\n`, /Scenario "B" has no weight/],
  [`${HEAD},period\nA,a,x,a,1,1,0\nB,a,x,a,1,1,0\nA,a,x,a,1,1,1\nB,a,x,a,1,1,1\n`, /both scenarios.*and periods/],
])("a faulty table is refused with its place: %#", async (text, message) => {
  await expect(read(text)).rejects.toThrow(new RegExp(message.source, "i"));
});
