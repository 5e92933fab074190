import { missCost, spanOf } from "../criterion/question.js";
import { RobustMdpError } from "../errors.js";
import { nameSome } from "../model/lookup.js";
import type { Mdp } from "../model/types.js";
import { openSet } from "../sets/open.js";
import { limitSteps, missedEnds } from "../total/duration.js";
import { type Floats, withMemory } from "../wasm/memory.js";

/** Most blocks solve one linear system, which needs a process without a horizon that is discounted or ends. */
export function requireStationary(mdp: Mdp, policy: Floats): void {
  const span = spanOf(mdp);
  if (span === "horizon") throw new RobustMdpError("invalid-model", "This function needs a model without a horizon.");
  if (span === "discounted") return;
  withMemory(() => {
    const { model, hull } = openSet(mdp, undefined);
    const endless = missedEnds(model, policy.view) ?? limitSteps(model, hull, policy);
    if (!endless) return;
    const names = nameSome(endless.map((state) => mdp.states[state]));
    const aim = missCost(mdp) ? "reaches the goal" : "ends";
    throw new RobustMdpError(
      "invalid-policy",
      `At discount 1, this function needs a policy that ${aim}, but it can stay in ${names}.`,
    );
  });
}
