// Kernels, between the user's forms and one number per entry.
import { Checker } from "../validation.js";
import { requireMdp } from "./create.js";
import { normalize } from "./distribution.js";
import { describePair, findEntry } from "./lookup.js";
import { type TableSpecification, visitTable } from "./tables.js";
import type { Kernel, Layout, Mdp, Table } from "./types.js";
import { layoutWith } from "./widen.js";

/** One number per entry of `layout`, as columns. It takes ownership of `probability`. */
export function toKernel(layout: Layout, probability: Float64Array): Kernel {
  const { stateStart, pairStart, pairAction } = layout;
  const state = new Int32Array(probability.length);
  const action = new Int32Array(probability.length);
  for (let index = 0; index < stateStart.length - 1; index++) {
    for (let pair = stateStart[index]; pair < stateStart[index + 1]; pair++) {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        state[entry] = index;
        action[entry] = pairAction[pair];
      }
    }
  }
  return { state, action, next: layout.next.slice(), probability };
}

/** The model's own kernel. Its order is the one that flat arrays use under support `"nominal"`. */
export function transitionsOf(mdp: Mdp): Kernel {
  requireMdp(mdp);
  return toKernel(mdp.layout, mdp.layout.probability.slice());
}

/** `layout` with the probabilities of `table`. A pair that the table leaves out keeps its row. */
export function recenter(mdp: Mdp, layout: Layout, table: unknown, check: Checker, name: string): Layout {
  const { pairStart } = layout;
  const probability = layout.probability.slice();
  const given = new Uint8Array(pairStart.length - 1);
  visitTable(mdp, table, probabilities(check, name), (pair, next, value) => {
    if (!given[pair]) probability.fill(0, pairStart[pair], pairStart[pair + 1]);
    given[pair] = 1;
    if (value === 0) return;
    const entry = findEntry(layout, pair, next);
    if (entry < 0) throw check.error(`${name} allows ${describePair(mdp, pair, next)}, which the model rules out.`);
    probability[entry] += value;
  });
  for (let pair = 0; pair < given.length; pair++) {
    const place = (): string => `The probabilities of ${name} at ${describePair(mdp, pair)}`;
    if (given[pair]) normalize(check, probability, pairStart[pair], pairStart[pair + 1], place);
  }
  return { ...layout, probability };
}

function probabilities(check: Checker, name: string): TableSpecification {
  return { check, name, field: "probability", minimum: 0 };
}

/**
 * The same model with other probabilities, such as a result's `kernel`. A pair that `kernel` leaves out keeps
 * its row, and every transition that was possible stays in the support.
 */
export function withKernel(mdp: Mdp, kernel: Table<"probability">): Mdp {
  requireMdp(mdp);
  const check = new Checker("invalid-model");
  const layout = layoutWith(mdp, (open) =>
    visitTable(mdp, kernel, probabilities(check, "the kernel"), (pair, next, value) => value > 0 && open(pair, next)),
  );
  return Object.freeze({ ...mdp, layout: recenter(mdp, layout, kernel, check, "the kernel") });
}
