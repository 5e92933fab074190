import type { Mdp } from "../model/types.js";
import { isRecord, show } from "../validation.js";
import { ResidentModel } from "../wasm/model.js";
import { openAffineSet } from "./affine/affine-set.js";
import { openBall } from "./ball.js";
import { openInterval, openMaximumBall } from "./box.js";
import { openCustomSet } from "./custom/custom-set.js";
import { check } from "./fields.js";
import type { KernelSet } from "./kernel-set.js";
import { PLAIN_KINDS } from "./kinds.js";
import { RowSet } from "./row-set.js";
import type { Uncertainty } from "./types.js";

const KINDS = [...PLAIN_KINDS, "custom"] as const;

export function readKind(uncertainty: Uncertainty): (typeof KINDS)[number] {
  const given: unknown = uncertainty;
  if (!isRecord(given)) throw check.error(`The uncertainty must be an object, but it is ${show(given)}.`);
  const custom = "project" in given || "maximize" in given;
  return check.choice(given.kind ?? (custom ? "custom" : undefined), "The uncertainty's kind", KINDS);
}

/** Validates a set and lays it out, with its model, in the current memory scope. */
export function openSet(mdp: Mdp, uncertainty: Uncertainty | null | undefined): KernelSet {
  if (uncertainty === undefined || uncertainty === null) {
    const model = new ResidentModel(mdp);
    return new RowSet(model, { kind: "point", scope: "pair", budget: 0, center: model.nominal });
  }
  readKind(uncertainty);
  switch (uncertainty.kind) {
    case "l1":
    case "l2":
    case "kl":
    case "burg":
      return openBall(mdp, uncertainty);
    case "linf":
      return openMaximumBall(mdp, uncertainty);
    case "interval":
      return openInterval(mdp, uncertainty);
    case "affine":
      return openAffineSet(mdp, uncertainty);
    default:
      return openCustomSet(mdp, uncertainty);
  }
}
