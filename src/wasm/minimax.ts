// The wrapper of assembly/policies/minimax.ts: the game of linear functions over a box of policies.
import { MinimaxStruct, type Pointer, TableauStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers, Runs, requireMemory } from "./memory.js";
import type { PolicyBox } from "./policy-box.js";
import type { Risk } from "./risk.js";
import { charge } from "./work.js";

/** min over the box of the risk of the linear functions offsetₖ + slopesₖ·π. */
export class Minimax {
  readonly pointer: Pointer<"Minimax">;
  readonly offsets: Floats;
  readonly slopes: Runs;
  /** The answer: both sides' choices, and the slopes under the weights. */
  readonly weights: Floats;
  readonly policy: Floats;
  readonly mixed: Floats;

  /** The policy mixes at most `capacity` corners of the box. */
  constructor(
    readonly box: PolicyBox,
    readonly risk: Risk,
    capacity: number,
  ) {
    const { count } = risk;
    const { size } = box;
    requireMemory(8 * (count + capacity) * size, () => `A search over ${count} models and ${size} choices`);
    this.offsets = Floats.zeros(count);
    this.slopes = new Runs(count, size);
    this.weights = new Floats(count);
    this.policy = new Floats(size);
    this.mixed = new Floats(size);
    const lines = capacity + 1;
    const game = createStruct(TableauStruct, {
      risk,
      cells: new Floats(lines * count),
      basic: new Integers(lines),
      levels: new Floats(lines),
      resting: new Integers(count),
      rests: new Floats(count),
    });
    this.pointer = createStruct(MinimaxStruct, {
      box,
      game: { pointer: game },
      offsets: this.offsets,
      slopes: this.slopes.all,
      capacity,
      corners: new Floats(capacity * size),
      weights: this.weights,
      policy: this.policy,
      mixed: this.mixed,
      trial: new Floats(count),
      payoffs: new Floats(count),
    });
  }

  /** The least value under the `weights` that it leaves. Where they maximise, that bounds the answer from below. */
  solve(tolerance: number): number {
    const lower = wasm.solveMinimax(this.pointer, tolerance);
    this.account();
    return lower;
  }

  riskAt(policy: Floats): number {
    const risk = wasm.linearRisk(this.pointer, policy.pointer);
    this.account();
    return risk;
  }

  /** By pair, the risk if its decision alone switches to it. */
  rateSwitches(policy: Floats, result: Floats): void {
    wasm.rateSwitches(this.pointer, policy.pointer, result.pointer);
    this.account();
  }

  account(): void {
    charge(100 + wasm.takeMinimaxWork(this.pointer));
  }
}
