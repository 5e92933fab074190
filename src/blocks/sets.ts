// The operations on a set that the algorithms are built from.
import { requireMdp } from "../model/create.js";
import { type EntryVisitor, firstOnly, visitEntries, visitProbabilities } from "../model/entries.js";
import { byOutcome, recenter } from "../model/kernel.js";
import { readPolicy } from "../model/policy.js";
import type { Kernel, Mdp, PolicyInput, Table } from "../model/types.js";
import { check } from "../sets/fields.js";
import type { KernelSet } from "../sets/kernel-set.js";
import { type OpenSet, openSet, readKind } from "../sets/open.js";
import type { PlainUncertainty, Uncertainty } from "../sets/types.js";
import { Evaluator } from "../wasm/evaluator.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { allocateSweep, payoffValue } from "../wasm/rows.js";
import { requireStationary } from "./stationary.js";

/** A member of a set. */
export interface Member {
  /** By outcome, as `transitionsOf` gives it. */
  readonly kernel: Kernel;
  /** Its ξ, for an affine set. Its law, for a set on the law of events. */
  readonly parameters?: number[];
}

/** The answer of `linearOracle`. */
export interface OracleAnswer extends Member {
  /** The member's inner product with the direction. */
  readonly value: number;
  /** No member's is larger than this, up to rounding. */
  readonly bound: number;
}

function opened<Value>(mdp: Mdp, uncertainty: Uncertainty, use: (set: OpenSet) => Value): Value {
  requireMdp(mdp);
  readKind(uncertainty);
  return withMemory(() => use(openSet(mdp, uncertainty)));
}

/** A table as one number per entry of the set. No member uses another transition, so those are passed over. */
function readEntries({ model }: KernelSet, table: unknown, name: string, field: "probability" | "weight"): Floats {
  const entries = Floats.zeros(model.entries);
  const specification = { check, name, field, minimum: -1e100, maximum: 1e100 };
  const add: EntryVisitor = (entry, value) => {
    if (entry >= 0) entries.view[entry] += value;
  };
  // One weight on a transition's probability is that weight on each of its outcomes.
  const suitsEach = firstOnly();
  if (field === "probability") visitProbabilities(model.mdp, model.layout, table, specification, add);
  else visitEntries(model.mdp, model.layout, table, { ...specification, suitsEach }, add);
  return entries;
}

/** Whether a point of the set is something else than a kernel. */
function hasParameters({ family }: OpenSet): boolean {
  return family === "affine" || family === "events";
}

function toMember(set: OpenSet, point: Floats): Member {
  const kernel = byOutcome(set.model.mdp, set.model.layout, set.kernelAt(point).view.slice());
  return hasParameters(set) ? { kernel, parameters: Array.from(point.view) } : { kernel };
}

/** The member nearest to `point` in Euclidean distance. For an affine set both are in ξ, and with events in the law. */
export function project(mdp: Mdp, uncertainty: Uncertainty, point: Table<"probability"> | ArrayLike<number>): Member {
  return opened(mdp, uncertainty, (set) => {
    const parameters = (): number[] =>
      Array.from(check.list(point, "point", set.dimension, "parameter"), (value, index) =>
        check.number(value, `point[${index}]`),
      );
    const given = hasParameters(set) ? Floats.from(parameters()) : readEntries(set, point, "point", "probability");
    const member = new Floats(set.dimension);
    set.project(given, member);
    return toMember(set, member);
  });
}

/** A member P that maximises Σ direction·P: the subproblem of Frank-Wolfe. */
export function linearOracle(mdp: Mdp, uncertainty: Uncertainty, direction: Table<"weight">): OracleAnswer {
  return opened(mdp, uncertainty, (set) => {
    const { model } = set;
    const extra = readEntries(set, direction, "direction", "weight");
    const payoff = { weights: new Floats(model.pairs).fill(1), values: Floats.zeros(model.states), extra };
    const member = new Floats(set.dimension);
    const bound = set.maximize(payoff, member);
    const value = payoffValue(model, payoff, set.kernelAt(member));
    return { ...toMember(set, member), value, bound: Math.max(bound, value) };
  });
}

/**
 * The smallest rectangular set that contains this one: each state, or each pair, may do by itself whatever it can
 * do within the set. A set that is already that rectangular comes back as it is. A ball with no `scope` counts as one
 * of scope `"pair"`, so state that of a ball on the law of events.
 */
export function rectangularHull(uncertainty: PlainUncertainty, scope: "state" | "pair" = "state"): PlainUncertainty {
  const kind = readKind(uncertainty);
  if (kind === "custom") throw check.error("A custom set has no hull as plain data. `evaluate` uses it for its bound.");
  check.choice(scope, "The hull's scope", ["state", "pair"]);
  const current = uncertainty.scope ?? (kind === "affine" || kind === "likelihood" ? "model" : "pair");
  // A confidence set's statistics do not describe its hull.
  const { statistics: _statistics, ...set } = uncertainty as PlainUncertainty & { readonly statistics?: unknown };
  return { ...set, scope: current === "pair" ? "pair" : scope };
}

/**
 * The paper's degree of non-rectangularity at `kernel` (by default the set's centre): how much more the policy's
 * linearised value can worsen over the s-rectangular hull than over the set. It is 0 for a rectangular set.
 */
export function nonRectangularity(
  mdp: Mdp,
  policy: PolicyInput,
  uncertainty: Uncertainty,
  kernel?: Table<"probability">,
): number {
  return opened(mdp, uncertainty, (set) => {
    const { model } = set;
    const resident = Floats.from(readPolicy(mdp, policy));
    const anchor =
      kernel === undefined
        ? model.nominal
        : Floats.from(recenter(mdp, model.layout, kernel, check, "the kernel").probability);
    if (set.rectangular) return 0;
    requireStationary({ ...model.mdp, layout: { ...model.layout, probability: anchor.view.slice() } }, resident);
    const evaluator = new Evaluator(model);
    evaluator.evaluate(resident, anchor);
    const payoff = evaluator.kernelGradient(resident);
    const overSet = set.maximize(payoff, new Floats(set.dimension));
    const sweep = allocateSweep(model);
    set.hull.respond(evaluator.values, resident, sweep);
    return Math.max(0, payoffValue(model, payoff, sweep.kernel) - overSet);
  });
}
