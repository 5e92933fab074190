// Edits to the rows of a kernel.
import type { Floats } from "../wasm/memory.js";
import type { ResidentModel } from "../wasm/model.js";

/** A search for a row that should be empty somewhere leaves at most this much there. */
export const DUST = 1e-12;

/** Copies the rows of the pairs [first, last). */
export function copyRows({ layout }: ResidentModel, first: number, last: number, from: Floats, to: Floats): void {
  const [source, target] = [from.view, to.view];
  for (let entry = layout.pairStart[first]; entry < layout.pairStart[last]; entry++) target[entry] = source[entry];
}

/** Empties the entries that `unwanted` names, where a search has left only dust. */
export function sweepDust(
  { layout, pairs }: ResidentModel,
  kernel: Float64Array,
  unwanted: (entry: number) => boolean,
): void {
  for (let pair = 0, entry = 0; pair < pairs; pair++) {
    let dust = 0;
    let largest = entry;
    for (; entry < layout.pairStart[pair + 1]; entry++) {
      if (kernel[entry] > kernel[largest]) largest = entry;
      if (kernel[entry] > DUST || !unwanted(entry)) continue;
      dust += kernel[entry];
      kernel[entry] = 0;
    }
    kernel[largest] += dust;
  }
}
