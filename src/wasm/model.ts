import type { Layout, Mdp } from "../model/types.js";
import { wasm } from "./instance.js";
import { allocateStruct, Floats, Integers } from "./memory.js";

/** A model copied into linear memory, on a layout that a set may have widened or re-centred. */
export class ResidentModel {
  /** The `Model` of assembly/mdp/model.ts. */
  readonly pointer: number;
  readonly discount: number;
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

  constructor(
    readonly mdp: Mdp,
    readonly layout: Layout = mdp.layout,
  ) {
    const { stateStart, pairStart } = layout;
    this.discount = mdp.discount;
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
    this.pointer = allocateStruct();
    wasm.describeModel(
      this.pointer,
      this.discount,
      this.states,
      Integers.from(stateStart).pointer,
      Integers.from(pairStart).pointer,
      Integers.from(layout.next).pointer,
      this.nominal.pointer,
      this.pairCost.pointer,
      this.entryCost?.pointer ?? 0,
    );
  }
}

function longestRun(starts: Int32Array): number {
  let longest = 0;
  for (let index = 1; index < starts.length; index++) longest = Math.max(longest, starts[index] - starts[index - 1]);
  return longest;
}
