// What `solve` promises when its bounds are far apart, and what the default budget allows.
import { expect, test } from "vitest";
import { garnet } from "../../src/examples/index.js";
import { confidenceSet, createMdp, evaluate, rectangularHull, simulate, solve } from "../../src/index.js";
import { workDone } from "../../src/wasm/work.js";
import { SWEEPING, sweep } from "../support/sweep.js";

const garnetOf = (states) => createMdp(garnet({ states, actions: 3, successors: 4, objective: "cost" }).model);
const mdp = garnetOf(40);
const SETS = [
  ["the paper's set", confidenceSet(mdp, simulate(mdp, "uniform", { steps: 1500 }))],
  ["a wide l1 ball", { kind: "l1", radius: 4, scope: "model" }],
  ["a wide kl ball", { kind: "kl", radius: 2, scope: "model" }],
];

test.each(sweep(SETS, ([name]) => name.includes("l1")))("with %s, the promise only ever gets better", (_, set) => {
  const reports = [];
  const onProgress = ({ bounds }) => reports.push(bounds.upper);
  const limits = SWEEPING ? [3, 30, 300, 3000] : [3, 30, 300];
  const results = limits.map((maxIterations) => solve(mdp, set, { maxIterations }));
  const last = solve(mdp, set, { maxIterations: limits.at(-1), timeLimit: 1000, onProgress });
  const promises = [...results, last].map(({ bounds }) => bounds.upper);
  for (const list of [promises, reports]) expect(list).toEqual(list.toSorted((left, right) => right - left));
  expect(promises[0]).toBeLessThanOrEqual(solve(mdp, rectangularHull(set)).bounds.upper * (1 + 1e-5));
  // The promise is that of the policy that comes with it.
  expect(evaluate(mdp, last.policy, set, { maxIterations: 100 }).value).toBeLessThanOrEqual(last.bounds.upper);
});

test.runIf(SWEEPING)("the default budget holds for a large log, whose hull is slow to solve", () => {
  const large = garnetOf(8000);
  const set = confidenceSet(large, simulate(large, "uniform", { steps: 500_000, episodeLength: 3 }));
  const before = workDone();
  const { bounds, value } = solve(large, set);
  expect(workDone() - before).toBeLessThan(2.2e9);
  expect([bounds.lower < value, value <= bounds.upper]).toEqual([true, true]);
});
