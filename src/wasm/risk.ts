// The wrapper of assembly/scenarios/risk.ts.
import { type Pointer, RiskStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import { charge } from "./work.js";

/** The extreme mean of a list, over weights that sum to 1 and stay below `caps`. With `side` −1 they minimise. */
export class Risk {
  readonly pointer: Pointer<"Risk">;
  readonly count: number;
  readonly caps: Floats;

  constructor(
    caps: ArrayLike<number>,
    readonly side: 1 | -1 = 1,
  ) {
    this.count = caps.length;
    this.caps = Floats.from(caps);
    const order = Integers.from(Array.from(caps, (_, member) => member));
    this.pointer = createStruct(RiskStruct, { side, count: this.count, caps: this.caps, order });
  }

  weigh(values: Floats, weights: Floats): number {
    charge(50 + 15 * this.count);
    return wasm.weighMembers(this.pointer, values.pointer, weights.pointer);
  }

  /** A bound on the rounding of a sum with these weights. */
  rounding(values: Floats, weights: Floats): number {
    const [terms, shares] = [values.view, weights.view];
    let [used, size] = [0, 0];
    for (let member = 0; member < this.count; member++) {
      if (!(shares[member] > 0)) continue;
      used++;
      size += shares[member] * Math.abs(terms[member]);
    }
    return 2 * Number.EPSILON * used * size;
  }
}
