// The wrapper of assembly/mdp/proximal.ts: the actor's step against several kernels at once.
import { type Pointer, ProximalStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

export class ProximalStep {
  /** By kernel: the policy gradient, and the value less the largest of them. */
  readonly gradients: readonly Floats[];
  readonly values: Floats;
  /** The kernels' weights in the last step, and the start of the next search for them. */
  readonly mix: Floats;
  /** The step size in each state. */
  readonly steps: Floats;
  private readonly pointer: Pointer<"Proximal">;

  constructor(
    private readonly model: ResidentModel,
    capacity: number,
  ) {
    const { pairs } = model;
    const all = new Floats(capacity * pairs);
    this.gradients = Array.from({ length: capacity }, (_, index) => all.part(index * pairs, pairs));
    this.values = new Floats(capacity);
    this.mix = Floats.zeros(capacity);
    this.steps = new Floats(model.states);
    this.pointer = createStruct(ProximalStruct, {
      model,
      gradients: all,
      values: this.values,
      mix: this.mix,
      steps: this.steps,
      ones: new Floats(model.mostActions).fill(1),
      move: new Floats(pairs),
      scratch: new Floats(wasm.proximalScratchLength(capacity)),
    });
  }

  /** Writes the next policy, and returns the change in the worst of the first `count` kernels, to first order. */
  take(count: number, origin: Floats, policy: Floats): number {
    charge(200 * count * count + this.model.pairs * (60 + 6 * count));
    return wasm.proximalStep(this.pointer, count, origin.pointer, policy.pointer);
  }
}
