import { expect, test } from "vitest";
import { garnet, machineReplacement } from "../../src/examples/index.js";
import { confidenceSet, createMdp, evaluate, simulate, solve } from "../../src/index.js";
import { renderReport } from "../../src/report/index.js";
import { formatBound, formatNumber } from "../../src/report/numbers.js";
import { Leaders } from "../../src/report/select.js";
import { largestMoves, study } from "../../src/report/study.js";
import { range, seeded } from "../support/random.js";
import { SWEEPING } from "../support/sweep.js";

const { model, policy, structure } = machineReplacement();
const machine = createMdp(model);
const textOf = (page) =>
  page
    .replace(/<(style|svg).*?<\/\1>/gs, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");

function runOf(mdp, uncertainty, options) {
  const progress = [];
  return {
    uncertainty,
    progress,
    result: solve(mdp, uncertainty, { ...options, onProgress: (record) => progress.push(record) }),
  };
}
const reportOf = (mdp, ...sets) => renderReport({ mdp, task: "solve", runs: sets.map((set) => runOf(mdp, set)) });

/** Waiting in "good" costs nothing until the chain falls into "bad", which costs 1 for ever. */
const falling = (objective, states = ["good", "bad"], actions = ["wait"]) =>
  createMdp({
    discount: 0.5,
    states,
    actions,
    initial: [1, 0],
    transitions: [[[0.75, 0.25]], [[0, 1]]],
    [objective]: objective === "costs" ? [0, 1] : [0, -1],
  });
const tenth = { kind: "linf", radius: 0.1 };

test("states the nominal value, the worst case and the guarantee, for costs and for rewards", () => {
  // The value is 2p / (1 + p), for a chance p of falling: 0.4 at p = 0.25, and 0.5185185… at p = 0.35.
  const costs = textOf(reportOf(falling("costs"), tenth));
  expect(costs).toMatch(/cost is at most 0\.5185(19|2) .*Nominal 0\.4 .*Worst case 0\.51851[89] /);
  expect(costs).toContain("good wait bad 0.25 0.35 +0.1");
  expect(costs).toContain("good wait good 0.75 0.65 −0.1");
  expect(textOf(reportOf(falling("rewards"), tenth))).toMatch(/reward is at least −0\.5185(19|2) .*Nominal −0\.4 /);
});

test("has no script, loads nothing, and escapes labels, the title and the notes", () => {
  const markup = `<script>alert("&")</script><img src=x>'`;
  const mdp = falling("costs", ["<b>", markup], ["</text><i>"]);
  const page = renderReport({ mdp, task: "solve", runs: [runOf(mdp, tenth)], title: markup, notes: [markup] });
  expect(page).not.toMatch(/<script|<img|<link|<\/text><i>|<bdi><b>|@import|url\((?!#)| href=/);
  expect(page).toContain("<bdi>&#60;b&#62;</bdi>");
  expect(reportOf(falling("costs", ["<b>", "<i>"]), tenth)).toContain(">&lt;b&gt;</text>");
});

test("of a plain evaluation speaks of no worst case and of no other policy", () => {
  const text = textOf(renderReport({ mdp: machine, task: "evaluate", runs: [{ result: evaluate(machine, policy) }] }));
  expect(text).toContain("wait (80%), repair (20%)");
  expect(text).not.toMatch(/worst case|No policy|undefined|NaN/i);
});

test("of a list of radii gives the price of robustness in ascending order", () => {
  const runs = [0.8, 0, 0.2].map((radius) => runOf(machine, { kind: "l1", radius }));
  const text = textOf(renderReport({ mdp: machine, task: "solve", runs }));
  const [wide, none, narrow] = runs.map(({ result }) => formatNumber(result.value));
  expect(text).toMatch(new RegExp(`price of robustness.* 0 ${none} .* 0.2 ${narrow} .* 0.8 ${wide} .*Each run`));
});

test("keeps the radii as labels when one is repeated", () => {
  const text = textOf(reportOf(machine, ...[0.2, 0.1, 0.2].map((radius) => ({ kind: "l1", radius }))));
  expect(text).toMatch(/Radius 0\.1 .*Radius 0\.2 \(run 1\) .*Radius 0\.2 \(run 3\) /);
  expect(text).not.toMatch(/Run \d/);
  expect(textOf(reportOf(machine, undefined, tenth))).toMatch(/Run 1 .*Run 2 /);
});

test("calls a worst case that only rounding keeps from 0 about 0, and still gives its bounds", () => {
  const transitions = [[[0.9, 0.1]], [[0, 1]]];
  const mdp = createMdp({ discount: 0.9, initial: [1, 0], transitions, rewards: [0, 100] });
  const run = runOf(mdp, { kind: "l1", radius: 0.5 });
  expect(run.result.bounds.lower).toBeLessThan(0);
  const text = textOf(renderReport({ mdp, task: "solve", runs: [run] }));
  expect(text).toMatch(/reward is at least 0 \(up to rounding\) .*Proven bounds about 0 .*it lies from −\d\S*e−\d+ to/);
});

test("of a confidence set compares with the estimate, not with the model's own probabilities", () => {
  const set = confidenceSet(machine, simulate(machine, policy, { steps: 400 }));
  const run = runOf(machine, set, { maxIterations: 20, method: "actor-critic" });
  const input = { mdp: machine, task: "solve", runs: [run] };
  expect(evaluate(study(input)[0].nominal, run.result.policy).value).toBeCloseTo(run.result.nominalValue, 5);
  const text = textOf(renderReport(input));
  expect(text).toMatch(
    /400 observed transitions, at 95% confidence.*estimate is exact.*asymptotic.*Share of the budget/,
  );
});

test("of an affine set compares with its centre", () => {
  const uncertainty = { ...structure, center: [0.1, -0.1, 0.05, 0, 0] };
  const result = evaluate(machine, policy, uncertainty, { method: "frank-wolfe" });
  const [{ nominal }] = study({ mdp: machine, task: "evaluate", runs: [{ result, uncertainty }] });
  expect(evaluate(nominal, policy).value).toBeCloseTo(result.nominalValue, 5);
});

test("lists a transition that the adversary opens, and none of an action that is not taken", () => {
  const transitions = [range(2, () => [1, 0]), range(2, () => [0, 1])];
  const mdp = createMdp({ discount: 0.5, transitions, costs: range(2, (state) => [state, 5]) });
  const [run] = study({ mdp, task: "solve", runs: [runOf(mdp, { kind: "l1", radius: 0.2, support: "full" })] });
  const { moves, total } = largestMoves(run, 5);
  expect(total).toBe(2);
  expect(moves).toContainEqual({ state: 0, action: 0, next: 1, from: 0, to: expect.closeTo(0.1, 9) });
});

test.runIf(SWEEPING)("stays small with 100,000 states and a long history", () => {
  const mdp = createMdp(garnet({ states: 100_000, successors: 2, actions: 2, discount: 0.5 }).model);
  const run = runOf(mdp, { kind: "l1", radius: 0.2 });
  const { value } = run.result;
  const bounds = (step) => ({ lower: value - 1 / step, upper: value + 1 / step });
  const progress = range(200_000, (step) => ({ iteration: step, seconds: step, value, bounds: bounds(step) }));
  const page = renderReport({ mdp, task: "solve", runs: [{ ...run, progress }] });
  expect(page.length).toBeLessThan(150_000);
  expect(page.match(/<tr>/g).length).toBeLessThan(40);
  expect(page).toContain("100,000 states");
  expect(page).not.toMatch(/NaN|Infinity/);
});

test("gives a threshold policy as ranges of states", () => {
  const transitions = range(40, (state) => range(2, () => range(40, (next) => Number(next === state))));
  const mdp = createMdp({
    discount: 0.5,
    actions: ["keep", "replace"],
    transitions,
    costs: range(40, (state) => [state, 29.5]),
  });
  expect(textOf(reportOf(mdp, undefined))).toContain("0 to 29 keep 30 to 39 replace");
});

test("copes with values that are all zero, and with terminal states", () => {
  const mdp = createMdp({
    discount: 0.9,
    transitions: [{ state: "a", action: "go", next: "b", probability: 1, cost: 0 }],
  });
  const page = reportOf(mdp, tenth, { ...tenth, radius: 0 });
  expect(page).toContain("(terminal)");
  expect(page).not.toMatch(/NaN|Infinity|undefined/);
});

test.each([
  [/runs is empty/, { runs: [] }],
  [/what evaluate or solve returned/, { runs: [{ result: 1 }] }],
  [/one per state of the model/, { mdp: falling("costs") }],
  [/Did you mean "title"/, { titel: "" }],
  [/must be strings/, { notes: [{}] }],
])("refuses: %s", (message, change) => {
  expect(() => renderReport({ mdp: machine, task: "solve", runs: [runOf(machine)], ...change })).toThrow(message);
});

test("printed bounds are still bounds, and close", () => {
  const random = seeded(1);
  const parse = (text) => Number(text.replaceAll("−", "-").replaceAll(",", ""));
  const edges = [0, 1, 0.99999999, 1.00000001, -9.9999999, -10.0000001, 0.3];
  for (const value of [...edges, ...range(2000, () => (random() - 0.5) * 10 ** (30 * random() - 15))]) {
    const [lower, upper] = ["lower", "upper"].map((side) => parse(formatBound({ lower: value, upper: value }, side)));
    expect(lower <= value && value <= upper && upper - lower <= 2e-5 * Math.abs(value), `${value}`).toBe(true);
  }
});

test("the leaders are the head of a stable sort", () => {
  const random = seeded(2);
  const scores = range(300, () => Math.floor(40 * random()));
  const leaders = new Leaders(15);
  for (const [index, score] of scores.entries()) leaders.offer(score, () => index);
  expect(leaders.items).toEqual(
    range(300)
      .sort((left, right) => scores[right] - scores[left])
      .slice(0, 15),
  );
});

test("rounding error and ties are not shown as losses, differences or a curve", () => {
  // Every policy reaches the goal surely, whatever the probabilities.
  const size = 40;
  const transitions = range(size).flatMap((state) =>
    [0.3, 0.7].flatMap((forward, action) => [
      { state, action, next: state + 1, probability: forward },
      { state, action, next: Math.max(0, state - action), probability: 1 - forward },
    ]),
  );
  const text = textOf(reportOf(createMdp({ goal: [size], transitions }), tenth));
  expect(text).toContain("It is 1 in every state.");
  expect(text).toContain("It is also a best policy without uncertainty.");
  expect(text).not.toMatch(/lose most|adversary/);
});

test("a horizon that was stopped early shows its bounds, and no value as the answer", () => {
  const mdp = createMdp({ ...model, horizon: 1000 });
  const text = textOf(renderReport({ mdp, task: "solve", runs: [runOf(mdp, tenth, { maxIterations: 3 })] }));
  expect(text).toContain("Proven bounds");
  expect(text).toContain("The policy at the step that the run reached");
  expect(text).not.toMatch(/the worst that was found|show step 0/);
});
