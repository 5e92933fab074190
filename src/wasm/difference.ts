// The wrapper of assembly/bounds/difference.ts: a policy and a baseline under one kernel.
import { DifferenceStruct, type Pointer } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats } from "./memory.js";
import type { ResidentRows } from "./row-set.js";
import type { Payoff } from "./types.js";
import { charge } from "./work.js";

/** Something of the policy, and the same of the baseline. */
export type Both<Part> = readonly [Part, Part];

export class ResidentDifference {
  /** After `corners`, by corner: h_s, and the distance that its best rows use. */
  readonly heights: Floats;
  readonly distances: Floats;
  /** The even mixture of the two policies. */
  readonly played: Floats;
  private readonly payoff: Payoff;
  private readonly pointer: Pointer<"Difference">;

  constructor(
    readonly rows: ResidentRows,
    readonly policies: Both<Floats>,
  ) {
    const { states, pairs, entries } = rows.model;
    const [policy, baseline] = policies;
    const [zeros, gains, kernel] = [Floats.zeros(states), Floats.zeros(entries), new Floats(entries)];
    const played = new Floats(pairs).combine(0.5, policy, 0.5, baseline);
    this.played = played;
    this.heights = new Floats(4 * states);
    this.distances = new Floats(4 * states);
    this.payoff = { weights: played, values: zeros, extra: gains };
    this.pointer = createStruct(DifferenceStruct, { set: rows, policy, baseline, played, zeros, gains, kernel });
  }

  /** The gradient in the kernel, at these values and occupancies. It holds until the next call of either method. */
  gradient([own, other]: Both<Floats>, [visits, otherVisits]: Both<Floats>): Payoff {
    wasm.weighDifference(this.pointer, own.pointer, other.pointer, visits.pointer, otherVisits.pointer);
    charge(4 * this.rows.model.entries);
    return this.payoff;
  }

  /** The sum over the states of their highest corner, at these potentials and this price. */
  corners([own, other]: Both<Floats>, [box, otherBox]: Both<Floats>, price: number): number {
    const { pointer, heights, distances, rows } = this;
    const given = [own.pointer, other.pointer, box.pointer, otherBox.pointer] as const;
    const sum = wasm.differenceCorners(pointer, ...given, price, heights.pointer, distances.pointer);
    charge(20 * rows.model.entries + 120 * rows.model.states);
    rows.account();
    return sum;
  }
}
