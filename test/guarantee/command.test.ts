import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { learn } from "../../src/index.js";
import { renderGuarantee } from "../../src/report/index.js";
import { example, workspace } from "../cli/support.js";
import { inputFile } from "./support.js";

const { json, path, refusal, succeed } = workspace({
  "wait.csv": `state,action\n${"1 2 3 4 5 6 7 8 R1 R2".replace(/\w+ ?/g, (state) => `${state.trim()},wait\n`)}`,
  "home.csv": "state,probability\nhome,1\n",
});
const logOf = (name, discount = 0.9) => `--log ${inputFile(name)} --discount ${discount}`;
const ALONE = `--log ${example("machine-log.csv")} --discount 0.8`;
const MACHINE = `${example("machine.csv")} ${ALONE}`;
const lastLine = ({ stdout }) => stdout.trimEnd().split("\n").at(-1);

describe.concurrent("logs that mislead a confidence set", () => {
  it("does not let an action win that was lucky once", async () => {
    const { actions, policy, guarantee } = await json(`learn ${logOf("one-lucky-row.csv")}`);
    expect(actions[policy[0].indexOf(1)]).toBe("safe");
    expect(guarantee).toBeCloseTo(10, 6);
    const { stdout } = await succeed(`solve ${logOf("one-lucky-row.csv")}`);
    expect(stdout).toMatch(/Guaranteed reward +none: .*once or twice.*action "lottery".*robust-mdp learn/s);
  });

  it("gives no guarantee where no state is seen twice", async () => {
    const line = logOf("continuous-states.csv");
    expect(await json(`learn ${line}`)).toMatchObject({
      guarantee: null,
      reason: expect.stringMatching(/^No state is seen twice/),
    });
    expect((await succeed(`learn ${line}`)).stdout).toMatch(
      /none\. No state is seen twice.*\n\nVerdict: These data support no guarantee/,
    );
    expect((await succeed(`solve ${line} --tolerance 0.5`)).stdout).toMatch(
      /Guaranteed reward +none: no state is seen twice/,
    );
  });

  it("promises most of a grid's optimum, and keeps the promise", async () => {
    const { guarantee } = await json(`learn ${logOf("grid-counts.csv", 0.95)} --out grid.csv`);
    const { value } = await json(`evaluate ${inputFile("grid-true.csv")} --discount 0.95 --policy grid.csv`);
    expect(guarantee).toBeGreaterThan(33);
    expect(guarantee).toBeLessThan(value);
  });

  it("gives the plug-in policy for --set none", async () => {
    const { stdout, stderr } = await succeed(`solve ${logOf("plug-in-policy.csv")} --set none`);
    expect(stdout).toMatch(/^home +1\.8 +bold$/m);
    expect(stderr).toMatch(/no guarantee/);
  });
});

describe.concurrent("solve --log", () => {
  it("says that its promise is weak, and adds the set's facts to the JSON", async () => {
    const { stdout, stderr } = await succeed(`solve ${MACHINE} --tolerance 0.1 --json`);
    const { plugInValue, degreesOfFreedom, budgetShares } = JSON.parse(stdout);
    expect([plugInValue.toFixed(3), degreesOfFreedom]).toEqual(["6.064", 25]);
    expect(budgetShares.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 2);
    expect(stderr).toMatch(/^note: This promise is weak.*"robust-mdp learn"/m);
  });

  it("keeps the log's set where --set none sets aside the file's", async () => {
    const line = `solve ${example("machine.json")} --log ${example("machine-log.csv")} --tolerance 0.1 --set none`;
    expect((await json(line)).degreesOfFreedom).toBe(25);
  });
});

describe.concurrent("learn and certify", () => {
  it("heads the answer with the guarantee and its limit, and ends in a verdict", async () => {
    const outcome = await succeed(`learn ${ALONE}`);
    expect(outcome.stdout).toMatch(
      /Guaranteed cost +at most [\d.]+, with 95% confidence\n.*\nNot covered +a step with a cost above 20.*1 in \d+ steps/,
    );
    expect(outcome.stdout).toMatch(
      /State +Action +Visits +Share.*About [\d.]+ times as much data would halve the margin.*Markov/s,
    );
    expect(lastLine(outcome)).toMatch(/^Verdict: With 95% confidence, this policy's expected cost is at most/);
  });

  it("compares with a baseline from a file or from the log", async () => {
    const lines = [
      `learn ${MACHINE} --baseline logged`,
      `certify ${MACHINE} --policy wait.csv --baseline logged`,
      `certify ${ALONE} --policy logged --baseline logged`,
    ];
    const verdicts = await Promise.all(lines.map(async (line) => lastLine(await succeed(`${line} --tolerance 0.1`))));
    expect(verdicts[0]).toMatch(/better than the baseline, by at least [\d.]+ with 95% confidence/);
    expect(verdicts[1]).toMatch(/Keep the baseline for now: the policy looks worse by [\d.]+/);
    expect(verdicts[2]).toMatch(/does not differ/);
  });

  it("passes its flags on", async () => {
    const line = `learn ${logOf("plug-in-policy.csv")} --initial home.csv --confidence 90% --hold-out 0.5 --worst-reward -5`;
    expect(await json(line)).toMatchObject({ initial: [1, 0, 0], level: 0.9, heldOut: 53, uncovered: { worst: -5 } });
    expect(await json(`learn ${MACHINE} --finite-sample`)).toMatchObject({ method: "finite-sample", heldOut: 2000 });
  });

  it("uses a file's tied parameters, and counted events", async () => {
    const [free, tied] = await Promise.all(
      [MACHINE, `${example("machine.json")} --log ${example("machine-log.csv")}`].map((line) => json(`learn ${line}`)),
    );
    expect(tied.guarantee).toBeLessThan(free.guarantee);
    const { stdout } = await succeed(
      `learn ${example("inventory.csv")} --events ${example("demand.csv")} --discount 0.95`,
    );
    expect(stdout).toMatch(/Events +90 observations.*Guaranteed cost +at most/s);
  });

  it("writes a report", async () => {
    await succeed(`learn ${MACHINE} --baseline logged --tolerance 0.1 --report report.html`);
    const page = readFileSync(path("report.html"), "utf8");
    expect(page).toMatch(/The verdict.*Not covered: .*Against the baseline.*Where more data would help.*Markov/s);
    expect(page).not.toMatch(/NaN|undefined|<script/);
  });

  it.each([
    ["learn --discount 0.9", /Give a log with --log/],
    [`learn ${example("machine.csv")} --discount 0.8`, /A guarantee needs data/],
    [`learn ${ALONE} --finite-sample`, /--finite-sample needs a model/],
    [`learn ${ALONE} --worst-cost 5`, /--worst-cost is 5, but/],
    [`learn ${ALONE} --radius 1`, /--radius is a flag of solve and evaluate, not of learn/],
    [`learn ${ALONE} --baseline wait.csv --out wait.csv`, /names the same file twice/],
    [`certify ${ALONE}`, /A policy is needed/],
  ])("refuses case %#", async (line, message) => {
    expect(await refusal(line)).toMatch(message);
  });
});

it("keeps labels as text in the report", () => {
  const state = "<script>alert(1)</script>";
  const log = [0, 1].map((cost) => ({ state, action: "<b>", next: cost ? state : "<i>", cost, weight: cost ? 50 : 1 }));
  const page = renderGuarantee(learn(log, { discount: 0.9 }), { title: state, notes: [state] });
  expect(page).toContain("&#60;script&#62;");
  expect(page).not.toMatch(/<script|<i><\/bdi>|<bdi><b>/);
  expect(() => renderGuarantee({})).toThrow(/what learn or certify returned/);
});

it("advises only flags that it has, for a model checker's file", async () => {
  const model = example("bridge.tra");
  await succeed(`simulate ${model} --policy uniform --episode-length 8 --out bridge.csv`);
  expect(await refusal(`learn ${model} --log bridge.csv`)).toMatch(/^(?!.*--property).*such as --discount 0\.95/);
  expect((await json(`learn ${model} --log bridge.csv --discount 0.95`)).guarantee).toBeGreaterThan(0);
});
