// The nominal kernel and the set of a model checker's file: plain, interval or parametric.
import { normalize } from "../../model/distribution.js";
import { Checker } from "../../validation.js";
import { readIntervals } from "../intervals.js";
import { numbered } from "../layouts/shared.js";
import type { Problem, ProblemOptions } from "../types.js";
import type { ExplicitModel } from "./explicit-model.js";
import { fitRegion } from "./parametric.js";

const check = new Checker("invalid-model");
/** A sum this near to 1 needs no closer look. */
const NOISE = 1e-9;

/** The library checks the sums too, but cannot tell the line, or that the numbers may be rates. */
function checkSums({ rows, file, chain }: ExplicitModel, probability: Float64Array, where: string): void {
  for (let start = 0, end = 0; start < rows.count; start = end) {
    end = rows.choiceEnd(start);
    let sum = 0;
    for (let row = start; row < end; row++) sum += probability[row];
    if (Math.abs(sum - 1) <= NOISE) continue;
    try {
      normalize(check, probability.slice(start, end), 0, end - start, () => "");
    } catch {
      const subject = `${where} probabilities of ${chain ? "" : "this choice in "}state ${rows.state[start]}`;
      const hint = chain && where === "The" ? " If they are rates, the model is a CTMC, which is not read." : "";
      const line = rows.line.subarray(start, end).reduce((least, other) => Math.min(least, other));
      throw file.error(`${subject} sum to ${Number(sum.toPrecision(10))}, not 1.${hint}`, line, "invalid-model");
    }
  }
}

/** The rows must be sorted, with their actions in place of their choices. */
export function readProbabilities(
  model: ExplicitModel,
  actions: readonly string[],
  { region, scope }: ProblemOptions,
): Pick<Problem, "uncertainty" | "parameters"> & { readonly probability: Float64Array } {
  const { rows, file } = model;
  if (region !== undefined && model.parameters.length === 0)
    throw file.error("The model has no parameters, so it takes no region.", undefined, "invalid-option");
  const { center, ...affine } =
    model.parameters.length > 0 && (model.formulas.length > 0 || region !== undefined)
      ? fitRegion(model, region, scope)
      : { center: undefined };
  const { state, choice: action, next, lower, upper, line } = rows;
  let intervals = false;
  for (let row = 0; row < rows.count; row++) {
    if (lower[row] < 0) throw file.error(`The probability ${lower[row]} is below 0.`, line[row], "invalid-model");
    intervals ||= lower[row] !== upper[row];
  }
  if (center) checkSums(model, center, "At the centre of the region, the");
  else if (!intervals) checkSums(model, lower, "The");
  if (!intervals) return { probability: center ?? lower, ...affine };
  const names = {
    actions,
    get states(): string[] {
      return numbered(model.states);
    },
  };
  return readIntervals({ keys: { state, action, next }, names, given: center, lower, upper }, (code, message, row) =>
    file.error(message, line[row], code),
  );
}
