import { solverModel } from "../model/terminal.js";
import type { Mdp } from "../model/types.js";
import { isRecord, show } from "../validation.js";
import { ResidentModel } from "../wasm/model.js";
import { POINT } from "../wasm/row-set.js";
import { openAffineSet, type ResidentAffineSet } from "./affine/affine-set.js";
import { openBall } from "./ball.js";
import { openInterval, openMaximumBall } from "./box.js";
import { openCustomSet, type ResidentCustomSet } from "./custom/custom-set.js";
import type { EventSet } from "./events/event-set.js";
import { openLawBall, openLikelihoodSet } from "./events/open.js";
import { check } from "./fields.js";
import { isBall, KIND_NAMES } from "./kinds/table.js";
import { RowSet } from "./row-set.js";
import { openScenarios, type ScenarioSet } from "./scenarios/scenario-set.js";
import type { Uncertainty } from "./types.js";

const KINDS = [...KIND_NAMES, "custom"] as const;

/** A set in linear memory. Each is a `KernelSet`, and its `family` tells the bounds what more it has. */
export type OpenSet = RowSet | ResidentAffineSet | ResidentCustomSet | EventSet | ScenarioSet;

export function readKind(uncertainty: Uncertainty): (typeof KINDS)[number] {
  const given: unknown = uncertainty;
  if (!isRecord(given)) throw check.error(`The uncertainty must be an object, but it is ${show(given)}.`);
  const custom = "project" in given || "maximize" in given;
  return check.choice(given.kind ?? (custom ? "custom" : undefined), "The uncertainty's kind", KINDS);
}

/** Validates a set and lays it out, with its model, in the current memory scope. */
export function openSet(given: Mdp, uncertainty: Uncertainty | null | undefined): OpenSet {
  const mdp = solverModel(given);
  if (uncertainty === undefined || uncertainty === null) {
    const model = new ResidentModel(mdp);
    return new RowSet(model, { ...POINT, scope: "pair", budget: 0, center: model.nominal });
  }
  readKind(uncertainty);
  if (mdp.events && (isBall(uncertainty) || uncertainty.kind === "linf"))
    return openLawBall(mdp, mdp.events, uncertainty);
  if (isBall(uncertainty)) return openBall(mdp, uncertainty);
  switch (uncertainty.kind) {
    case "linf":
      return openMaximumBall(mdp, uncertainty);
    case "interval":
      return openInterval(mdp, uncertainty);
    case "affine":
      return openAffineSet(mdp, uncertainty);
    case "likelihood":
      return openLikelihoodSet(mdp, uncertainty);
    case "scenarios":
      return openScenarios(mdp, uncertainty);
    case "custom":
    case undefined:
      return openCustomSet(mdp, uncertainty);
  }
}
