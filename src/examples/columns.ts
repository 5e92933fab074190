import { RobustMdpError } from "../errors.js";
import { LIMITS } from "../model/read-transitions.js";
import type { Kernel } from "../model/types.js";

/** Refuses an example that no model could hold, before anything is allocated. */
export function requireRoom(transitions: number): void {
  if (transitions <= LIMITS.transitions) return;
  const [found, most] = [transitions, LIMITS.transitions].map((count) => count.toLocaleString("en-US"));
  throw new RobustMdpError("too-large", `The example would have ${found} transitions, but the limit is ${most}.`);
}

/** Blank columns for `length` transitions. */
export function blankColumns(length: number): Kernel {
  requireRoom(length);
  return {
    state: new Int32Array(length),
    action: new Int32Array(length),
    next: new Int32Array(length),
    probability: new Float64Array(length),
  };
}
