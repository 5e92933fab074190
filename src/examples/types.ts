import type { ModelInput, PolicyInput } from "../model/types.js";

/** A model to pass to `createMdp`, and the policy that goes with it. */
export interface Example {
  readonly model: ModelInput;
  readonly policy: PolicyInput;
}
