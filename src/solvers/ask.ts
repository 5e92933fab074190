import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import type { Uncertainty } from "../sets/types.js";
import type { Options, Result } from "./types.js";

/** `evaluate` with a policy, and `solve` without, for the methods that are made of several such calls. */
export type Ask = (
  mdp: Mdp,
  set: Uncertainty | undefined,
  options: Options,
  policy?: [PolicyInput | StepPolicy],
) => Result;
