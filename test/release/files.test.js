// The files that users stored with release 1 open whole, and give the values that they gave.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import JSON5 from "json5";
import { expect, test } from "vitest";
import { readInitial, readLog, readPolicy, readProblem } from "../../src/formats/index.js";
import { confidenceSet, evaluate, modelFromLog, solve, withKernel } from "../../src/index.js";
import { expectKept, expectResultKept, here, stored } from "./support.js";

const cases = stored("file-answers.json");
const read = (name) => readFileSync(here(`files/${name}`));

async function open({ model, log, initial, policy, options }) {
  let problem = model && (await readProblem(read(model), options));
  if (log) {
    const table = await readLog(read(log), { mdp: problem?.mdp });
    const { states, actions } = table;
    const mdp = problem?.mdp ?? modelFromLog(table, { ...options, states, actions, initial: table.initial }).mdp;
    problem = { mdp, uncertainty: confidenceSet(mdp, table) };
  }
  return {
    mdp: initial ? await readInitial(read(initial), problem.mdp) : problem.mdp,
    uncertainty: problem.uncertainty,
    policy: policy ? await readPolicy(read(policy), problem.mdp) : (problem.policy ?? "uniform"),
  };
}

test.each(cases.map((each) => [JSON.stringify(each.files), each]))("%s", async (_, released) => {
  const { mdp, uncertainty, policy } = await open(released.files);
  expectResultKept(evaluate(mdp, policy, uncertainty), released.evaluate);
  if (released.solve) expectResultKept(solve(mdp, uncertainty), released.solve);
});

const validate = new Ajv().compile(stored(`../../${stored("../../package.json").exports["./schema.json"]}`));
const problems = new Set(cases.map(({ files }) => files.model).filter((name) => name?.endsWith(".json")));

test.each([...problems])("%s is valid under the schema", (name) => {
  validate(JSON5.parse(read(name).toString()));
  expect(validate.errors).toBeNull();
});

test.each([
  ["result-kernel.json", "l1-state.json"],
  ["result-terminal.json", "l2-list.json"],
])("the kernel and policy of %s reproduce its values", async (name, model) => {
  const { mdp } = await readProblem(read(model));
  const { kernel, policy, value, stateValues } = stored(`files/${name}`);
  expectKept(evaluate(withKernel(mdp, kernel), policy), { value, stateValues });
});
