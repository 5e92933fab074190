import { ModelStruct, type Pointer } from "../../build/generated/boundary.js";
import { type Criterion, criterionOf } from "../criterion/criterion.js";
import type { Layout, Mdp } from "../model/types.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";

/** A model copied into linear memory, on a layout that a set may have widened or re-centred. */
export class ResidentModel {
  readonly pointer: Pointer<"Model">;
  /** `stated` is the model's own. `layout` is what solvers see, after `revise`. */
  readonly stated: Layout;
  /** The factor from the stated costs to those that solvers see. */
  sign: 1 | -1 = 1;
  criterion: Criterion;
  readonly states: number;
  readonly pairs: number;
  readonly entries: number;
  readonly longestRow: number;
  readonly mostActions: number;
  /** The most entries that one state owns. */
  readonly widestState: number;
  readonly initial: Floats;
  readonly nominal: Floats;
  readonly pairCost: Floats;
  readonly entryCost: Floats | undefined;
  /** By pair, a cost as large as any that it can have. */
  private readonly costSizes: Floats;
  private readonly next: Integers;

  constructor(
    readonly mdp: Mdp,
    public layout: Layout = mdp.layout,
  ) {
    this.stated = layout;
    const { stateStart, pairStart } = layout;
    this.criterion = criterionOf(mdp, layout);
    this.states = stateStart.length - 1;
    this.pairs = pairStart.length - 1;
    this.entries = layout.next.length;
    this.longestRow = longestRun(pairStart);
    this.mostActions = longestRun(stateStart);
    this.widestState = longestRun(stateStart.map((pair) => pairStart[pair]));
    this.initial = Floats.from(mdp.initial);
    this.nominal = Floats.from(layout.probability);
    this.pairCost = Floats.from(layout.pairCost);
    this.entryCost = layout.entryCost && Floats.from(layout.entryCost);
    this.next = Integers.from(layout.next);
    this.pointer = createStruct(ModelStruct, {
      discount: this.criterion.discount,
      horizon: this.criterion.horizon,
      states: this.states,
      pairs: this.pairs,
      fullRow: longRowsAreFull(layout, this.states) ? this.states : -1,
      stateStart: Integers.from(stateStart),
      pairStart: Integers.from(pairStart),
      next: this.next,
      pairCost: this.pairCost,
      entryCost: this.entryCost,
    });
    this.costSizes = this.entryCost ? new Floats(this.pairs) : this.pairCost;
    if (this.entryCost) wasm.measureCosts(this.pointer, this.costSizes.pointer);
  }

  /** The largest size of a cost that the policy can meet in one step, averaged over its actions. */
  costSize(policy: Floats): number {
    return wasm.playedCostSize(this.pointer, this.costSizes.pointer, policy.pointer);
  }

  /** Takes other costs and next states, in a layout of the same shape. At discount 1, `horizon` bounds the steps. */
  revise(layout: Layout, horizon?: number): void {
    const moved = layout.next !== this.layout.next;
    this.layout = layout;
    this.criterion = criterionOf(this.mdp, layout, horizon);
    this.pairCost.view.set(layout.pairCost);
    this.entryCost?.view.set(layout.entryCost ?? []);
    this.next.view.set(layout.next);
    wasm.reviseModel(this.pointer, this.criterion.horizon, moved);
  }

  /** Negates the costs. Nature, which always maximises, then works for the policy. */
  negate(): void {
    const { pairCost, entryCost } = this.layout;
    this.sign = -1;
    this.revise({
      ...this.layout,
      pairCost: pairCost.map((cost) => 0 - cost),
      entryCost: entryCost?.map((cost) => 0 - cost),
    });
  }
}

/** Whether every row as long as the state count lists each state once. Only entries of different cost repeat one. */
function longRowsAreFull({ pairStart, next, entryCost }: Layout, states: number): boolean {
  for (let pair = 0; entryCost && pair < pairStart.length - 1; pair++) {
    const start = pairStart[pair];
    if (pairStart[pair + 1] - start !== states) continue;
    for (let state = 0; state < states; state++) if (next[start + state] !== state) return false;
  }
  return true;
}

function longestRun(starts: Int32Array): number {
  let longest = 0;
  for (let index = 1; index < starts.length; index++) longest = Math.max(longest, starts[index] - starts[index - 1]);
  return longest;
}
