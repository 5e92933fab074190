// Where a worst case spends the budget of a likelihood ball.
import { recenter } from "../../model/kernel.js";
import { likeliestSplit } from "../../model/split.js";
import type { Kernel, Layout, Mdp } from "../../model/types.js";
import { Checker } from "../../validation.js";
import { sumByPair } from "../tally.js";

/** A result's kernel, by entry of the model that it was found on. */
export function byEntry(mdp: Mdp, kernel: Kernel): Float64Array {
  return recenter(mdp, mdp.layout, kernel, new Checker("numerical-failure"), "the kernel", likeliestSplit).probability;
}

/** By pair, weight·KL(layout ‖ worst). */
export function spentByPair(layout: Layout, weights: Float64Array, worst: Float64Array): Float64Array {
  return sumByPair(layout, (entry, pair) => {
    const center = layout.probability[entry];
    const logRatio = center > 0 ? Math.log(center / Math.max(worst[entry], Number.EPSILON * center)) : 0;
    return weights[pair] * (center * logRatio + worst[entry] - center);
  });
}
