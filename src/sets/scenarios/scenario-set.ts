// A finite list of kernels. With scope "model" the set is the list itself, which is not convex. With another scope
// each state or pair blends the scenarios, with weights of at most probability/(1 − cvar).
import { RobustMdpError } from "../../errors.js";
import { normalize } from "../../model/distribution.js";
import type { Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { Floats, requireMemory } from "../../wasm/memory.js";
import { ResidentModel } from "../../wasm/model.js";
import { payoffGradient } from "../../wasm/rows.js";
import { ResidentScenarios, type SparseKernel } from "../../wasm/scenarios.js";
import type { Payoff } from "../../wasm/types.js";
import { check, readScope } from "../fields.js";
import type { KernelSet } from "../kernel-set.js";
import type { ScenarioList, Scope } from "../types.js";
import { readKernels } from "./read.js";

/** For a scenario's transition and for its row: what the list and the view of it take. */
const BYTES = { transition: 16, row: 12 };

export class ScenarioSet implements KernelSet {
  readonly family = "scenarios";
  readonly dimension: number;
  readonly start: Floats;
  readonly convex: boolean;
  readonly rectangular: boolean;
  readonly hull: ResidentScenarios;
  /** The caps of the hull's weights. The hull of a list holds every scenario, whatever the risk level. */
  private readonly hullCaps: Float64Array;
  /** The runs of pairs that share their weights. */
  private readonly groupStart: ArrayLike<number>;

  /** `caps` holds the largest weight of each scenario. */
  constructor(
    readonly model: ResidentModel,
    kernels: readonly SparseKernel[],
    readonly caps: Float64Array,
    private readonly scope: Scope,
    readonly labels: readonly string[],
  ) {
    const { stateStart, pairStart } = model.layout;
    this.dimension = model.entries;
    this.rectangular = scope !== "model";
    this.convex = this.rectangular;
    this.hullCaps = this.rectangular ? caps : caps.map(() => 1);
    this.hull = new ResidentScenarios(model, kernels, this.hullCaps, scope === "pair");
    this.start = this.rectangular ? model.nominal : this.hull.write(0, new Floats(model.entries));
    if (scope === "model") this.groupStart = [0, model.pairs];
    else this.groupStart = scope === "state" ? stateStart : pairStart.map((_, pair) => pair);
  }

  kernelAt(point: Floats): Floats {
    return point;
  }

  pullBack(payoff: Payoff, gradient: Floats): void {
    payoffGradient(this.model, payoff, gradient);
  }

  project(): never {
    throw new RobustMdpError("invalid-uncertainty", "A list of scenarios has no projection.");
  }

  maximize(payoff: Payoff, member: Floats): number {
    return this.hull.maximize(payoff, this.groupStart, member);
  }

  /** Whether one blend is 0 on all entries of the pairs [first, last) whose mark is negative. */
  canEmpty(first: number, last: number, marks: Int8Array): boolean {
    const { hull, hullCaps } = this;
    const width = this.scope === "pair" ? 1 : last - first;
    for (let pair = first; pair < last; pair += width) {
      const room = hull.kernels.reduce((sum, { start, entry }, scenario) => {
        const avoids = entry.subarray(start[pair], start[pair + width]).every((each) => marks[each] >= 0);
        return avoids ? sum + hullCaps[scenario] : sum;
      }, 0);
      if (room < 1 - Number.EPSILON * hullCaps.length) return false;
    }
    return true;
  }
}

function readProbabilities(given: unknown, count: number): Float64Array {
  if (given === undefined) return new Float64Array(count).fill(1 / count);
  const probabilities = Float64Array.from(check.list(given, "probabilities", count, "scenario"), (value, scenario) =>
    check.number(value, `probabilities[${scenario}]`, 0),
  );
  normalize(check, probabilities, 0, count, () => "The scenarios' probabilities");
  return probabilities;
}

function readLabels(given: unknown, count: number): string[] {
  if (given === undefined) return Array.from({ length: count }, (_, scenario) => String(scenario));
  return Array.from(check.list(given, "labels", count, "scenario"), (label, scenario) => {
    if (typeof label === "string") return label;
    throw check.error(`labels[${scenario}] must be a string, but it is ${show(label)}.`);
  });
}

export function openScenarios(mdp: Mdp, list: ScenarioList): ScenarioSet {
  check.record(list, "The scenarios set", ["kind", "scope", "kernels", "probabilities", "cvar", "labels"]);
  const scope = readScope({ scope: list.scope ?? "model" });
  const tables = check.list(list.kernels, "kernels");
  if (tables.length === 0) throw check.error("kernels is empty, but the list needs at least one scenario.");
  const probabilities = readProbabilities(list.probabilities, tables.length);
  const labels = readLabels(list.labels, tables.length);
  const tail = 1 - check.number(list.cvar ?? 1, "cvar", 0, 1);
  const caps = probabilities.map((probability) => probability && Math.min(1, probability / tail));
  const nameOf = (scenario: number): string =>
    list.labels ? `scenario ${show(labels[scenario])}` : `kernels[${scenario}]`;
  const { layout, kernels } = readKernels(mdp, tables, probabilities, nameOf);
  const transitions = kernels.reduce((sum, { entry }) => sum + entry.length, 0);
  requireMemory(
    BYTES.transition * transitions + BYTES.row * kernels.length * layout.pairAction.length,
    () => `A list of scenarios with ${transitions.toLocaleString("en-US")} transitions`,
  );
  return new ScenarioSet(new ResidentModel({ ...mdp, layout }), kernels, caps, scope, labels);
}
