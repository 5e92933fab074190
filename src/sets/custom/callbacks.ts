// The only place that calls a user's functions. They get arrays of their own, and every answer is checked.
import { byOutcome } from "../../model/kernel.js";
import { describePair } from "../../model/lookup.js";
import type { Kernel, Layout, Mdp } from "../../model/types.js";
import { show } from "../../validation.js";
import { charge } from "../../wasm/work.js";
import { check } from "../fields.js";
import type { CustomSet } from "../types.js";

/** An answer may miss the simplex by this much; it is then moved onto it. */
const SLACK = 1e-6;
/** The errors of a row add up, so its sum may miss 1 by this multiple of that. */
const SUM_SLACKS = 10;
/** A user's function cannot be timed without a clock, so this much work is assumed for a call and for each entry. */
const CALL_WORK = 8000;
const ENTRY_WORK = 100;

export type Callback = "project" | "maximize";

export class Callbacks {
  /** A guess at the work of one call, with what is done around it. */
  readonly cost: number;
  private readonly nominal: Kernel;

  constructor(
    private readonly mdp: Mdp,
    readonly layout: Layout,
    private readonly set: CustomSet,
  ) {
    for (const name of ["project", "maximize"] as const) {
      if (this.has(name) && typeof set[name] !== "function") {
        throw check.error(`The custom set's ${name} must be a function, but it is ${show(set[name])}.`);
      }
    }
    if (!this.has("project") && !this.has("maximize")) {
      throw check.error("A custom set needs a project function, a maximize function, or both.");
    }
    this.cost = CALL_WORK + ENTRY_WORK * layout.next.length;
    this.nominal = byOutcome(mdp, layout, layout.probability.slice());
  }

  has(name: Callback): boolean {
    return this.set[name] !== undefined;
  }

  /** The answer of one function, as a valid kernel. */
  call(name: Callback, argument: Float64Array): Float64Array {
    const { mdp } = this;
    const { pairStart, next } = this.layout;
    const place = `The answer of the custom set's ${name}`;
    charge(this.cost);
    const answer = check.list(this.set[name]?.(argument.slice(), this.nominal), place, next.length, "transition");
    const kernel = new Float64Array(next.length);
    for (let pair = 0; pair < pairStart.length - 1; pair++) {
      let sum = 0;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        const value = answer[entry];
        if (typeof value !== "number" || !(value >= -SLACK)) {
          const transition = describePair(mdp, pair, next[entry]);
          throw check.error(`${place} is not a kernel: its probability at ${transition} is ${show(value)}.`);
        }
        kernel[entry] = Math.max(0, value);
        sum += kernel[entry];
      }
      if (!(Math.abs(sum - 1) <= SUM_SLACKS * SLACK)) {
        throw check.error(`${place} is not a kernel: its probabilities at ${describePair(mdp, pair)} sum to ${sum}.`);
      }
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) kernel[entry] /= sum;
    }
    return kernel;
  }
}
