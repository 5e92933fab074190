// Turns a method's answer into the user's result, and copies it out of linear memory.
import { RobustMdpError } from "../errors.js";
import { byTransition } from "../model/kernel.js";
import { byStateAndAction } from "../model/policy.js";
import { endCost, fromStart } from "../model/terminal.js";
import type { Kernel, Layout, Mdp } from "../model/types.js";
import type { OpenSet } from "../sets/open.js";
import { Floats } from "../wasm/memory.js";
import { applyChanges, type Changes, takeChanges } from "../wasm/rows.js";
import type { Run } from "./run.js";
import type { Result } from "./types.js";
import type { Answer, Workspace } from "./workspace.js";

/** The time to set aside for the result, in linear solves. */
export const RESULT_SOLVES = 2;
/** Bounds that cross by more than this multiple of the rounding allowance are not to be trusted. */
const CROSSING = 1e3;

/** The kernel, built on first use. Kept apart from `assemble`, so that the closure holds no workspace. */
function lazyKernel(
  mdp: Mdp,
  layout: Layout,
  policy: Float64Array,
  base: Float64Array,
  changes?: Changes,
): () => Kernel {
  let kernel: Kernel | undefined;
  return () => {
    kernel ??= byTransition(
      mdp,
      layout,
      changes ? applyChanges(layout.pairStart, policy, base, changes) : base.slice(),
    );
    return kernel;
  };
}

/** The median size of the costs that are not 0, which one huge penalty cannot sway. */
function typicalCost({ pairCost, entryCost = new Float64Array() }: Layout, endCosts?: Float64Array): number {
  const all = new Float64Array(pairCost.length + entryCost.length);
  all.set(pairCost);
  all.set(entryCost, pairCost.length);
  const sizes = all.filter(Boolean).map(Math.abs).sort();
  return sizes[(sizes.length - 1) >> 1] ?? Math.abs(endCosts?.find(Boolean) ?? 0);
}

/** A method's answer with its values, as solvers see them: without what `run.start` holds. */
export interface Findings extends Answer {
  readonly value: number;
  readonly values: Float64Array;
  readonly nominalValue: number;
  /** The narrowest gap that rounding allows. */
  readonly narrowest: number;
  /** The terminal values, if they are not part of the costs. */
  readonly endCosts?: Float64Array;
}

export function present(set: OpenSet, run: Run, findings: Findings): Result {
  const { model } = set;
  const { policy, kernel, point, fallback, value: attained } = findings;
  const { mdp, stated } = model;
  const { start } = run;
  const stateValues: number[] = [];
  for (const cost of findings.values)
    stateValues.push(run.signed(cost + model.sign * endCost(mdp, stateValues.length)));
  const solved = { lower: Math.min(findings.lower, attained), upper: Math.max(findings.upper, attained) };
  const value = attained + start.cost;
  const { lower, upper } = fromStart(start, solved);
  const gap = upper - lower;
  // A value near 0 has no relative accuracy. There, bounds as close as rounding allows count as met.
  const optimal =
    lower === upper ||
    (gap < Infinity && gap <= run.tolerance * Math.abs(value)) ||
    (solved.upper - solved.lower <= findings.narrowest &&
      gap <= run.tolerance * typicalCost(stated, findings.endCosts));

  const byPair = policy.view.slice();
  const base = fallback === model.nominal ? stated.probability : (fallback ?? kernel).view.slice();
  const readKernel = lazyKernel(mdp, stated, byPair, base, fallback && takeChanges(model, policy, fallback, kernel));
  const result = {
    value: run.signed(value),
    bounds: run.bounds(lower, upper),
    status: run.status(optimal),
    policy: byStateAndAction(mdp, byPair),
    stateValues,
    nominalValue: run.signed(findings.nominalValue + start.cost),
    objective: mdp.objective,
    states: mdp.states,
    actions: mdp.actions,
    ...(set.family === "events" &&
      !set.rectangular &&
      point && { events: mdp.events?.labels, law: Array.from(point.view) }),
    method: run.settings.method,
    iterations: run.iterations,
  };
  return Object.defineProperty(result, "kernel", { enumerable: true, configurable: true, get: readKernel }) as Result;
}

/** `nominalValue` is the policy's, if the method knows it already. */
export function assemble({ set, model, evaluator, run }: Workspace, answer: Answer, nominalValue?: number): Result {
  const { policy, kernel } = answer;
  const value = evaluator.evaluate(policy, kernel);
  const values = evaluator.values.view.slice();
  // A policy that sides with nature is bounded through the rows that it does not play too.
  const rounded = model.sign < 0 ? new Floats(model.pairs).fill(1) : policy;
  const narrowest = evaluator.narrowestGap(rounded);
  // The value is attained and the bounds are proven, so they can disagree only by rounding.
  if (!(Math.max(value, answer.lower) <= answer.upper + CROSSING * narrowest)) {
    throw new RobustMdpError("numerical-failure", "Rounding made the bounds cross. Rescale the costs or the weights.");
  }
  const nominal = nominalValue ?? evaluator.evaluate(policy, model.nominal);
  return present(set, run, { ...answer, value, values, narrowest, nominalValue: nominal });
}
