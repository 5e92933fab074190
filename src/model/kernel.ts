// Kernels, between the user's forms and one number per entry.
import { Checker } from "../validation.js";
import { requireMdp, requireOnePeriod } from "./create.js";
import { normalize } from "./distribution.js";
import { visitProbabilities } from "./entries.js";
import { describePair } from "./lookup.js";
import { forEachTransition, isForeignCost, mostOutcomes, outcomeCost, signedCost } from "./outcomes.js";
import type { Split } from "./split.js";
import { type TableSpecification, visitTable } from "./tables.js";
import type { Kernel, Layout, Mdp, Table } from "./types.js";
import { layoutWith } from "./widen.js";

/** One number per entry of `layout`, as columns without costs. It takes ownership of `probability`. */
function plainKernel(layout: Layout, probability: Float64Array): Kernel {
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

/** The cost or reward of each entry, under its name. */
function amountColumn(mdp: Pick<Mdp, "objective">, layout: Layout): Pick<Kernel, "cost" | "reward"> {
  const { pairStart } = layout;
  const amounts = new Float64Array(layout.next.length);
  for (let pair = 0, entry = 0; pair < pairStart.length - 1; pair++) {
    for (; entry < pairStart[pair + 1]; entry++) amounts[entry] = signedCost(mdp, outcomeCost(layout, pair, entry));
  }
  return { [mdp.objective]: amounts };
}

/** One row per outcome, with costs where it takes them to tell two rows apart. It takes ownership of `probability`. */
export function byOutcome(mdp: Pick<Mdp, "objective">, layout: Layout, probability: Float64Array): Kernel {
  return { ...plainKernel(layout, probability), ...(mostOutcomes(layout) > 1 && amountColumn(mdp, layout)) };
}

/** The same in the solver's sign, for a table that no user sees. */
export function toKernel(layout: Layout, probability: Float64Array): Kernel {
  return byOutcome({ objective: "cost" }, layout, probability);
}

/** The mean cost of the outcomes [first, end), or NaN if they have no mass. Rounding cannot take it out of range. */
function meanCost(layout: Layout, masses: Float64Array, pair: number, first: number, end: number): number {
  const best = outcomeCost(layout, pair, first);
  let mass = 0;
  let excess = 0;
  for (let entry = first; entry < end; entry++) {
    mass += masses[entry];
    excess += masses[entry] * (outcomeCost(layout, pair, entry) - best);
  }
  return Math.min(best + Math.max(0, excess / mass), outcomeCost(layout, pair, end - 1));
}

/** One row per transition, with its mean cost under `probability`, of which it takes ownership. */
export function byTransition(mdp: Mdp, layout: Layout, probability: Float64Array): Kernel {
  if (mostOutcomes(layout) === 1) return { ...plainKernel(layout, probability), ...amountColumn(mdp, layout) };
  const pairStart = new Int32Array(layout.pairStart.length);
  const next = new Int32Array(probability.length);
  const [masses, amounts] = [0, 1].map(() => new Float64Array(probability.length));
  let count = 0;
  forEachTransition(layout, (pair, first, end) => {
    for (let entry = first; entry < end; entry++) masses[count] += probability[entry];
    // A transition that does not occur keeps the mean that it has at the centre, if it occurs there.
    const mean = meanCost(layout, masses[count] > 0 ? probability : layout.probability, pair, first, end);
    amounts[count] = signedCost(mdp, Number.isNaN(mean) ? outcomeCost(layout, pair, end - 1) : mean);
    next[count++] = layout.next[first];
    pairStart[pair + 1] = count;
  });
  const merged = { ...layout, pairStart, next: next.subarray(0, count) };
  return { ...plainKernel(merged, masses.slice(0, count)), [mdp.objective]: amounts.slice(0, count) };
}

/** The model's own kernel, by outcome. Its order is the one that flat arrays use under support `"nominal"`. */
export function transitionsOf(mdp: Mdp): Kernel {
  requireMdp(mdp);
  return byOutcome(mdp, mdp.layout, mdp.layout.probability.slice());
}

/** `layout` with the probabilities of `table`. A pair that the table leaves out keeps its row. */
export function recenter(
  mdp: Mdp,
  layout: Layout,
  table: unknown,
  check: Checker,
  name: string,
  split?: Split,
): Layout {
  const { pairStart } = layout;
  const probability = layout.probability.slice();
  const given = new Uint8Array(pairStart.length - 1);
  visitProbabilities(mdp, layout, table, { ...probabilities(check, name), split }, (entry, value, pair, next) => {
    if (!given[pair]) probability.fill(0, pairStart[pair], pairStart[pair + 1]);
    given[pair] = 1;
    if (value === 0) return;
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
 * its row, and every outcome that was possible stays in the support, with its cost. It has no events.
 */
export function withKernel(mdp: Mdp, kernel: Table<"probability">): Mdp {
  requireOnePeriod(mdp, "withKernel");
  const check = new Checker("invalid-model");
  let unread: string | undefined;
  const layout = layoutWith(mdp, (open) =>
    visitTable(mdp, kernel, probabilities(check, "the kernel"), (pair, next, value, cost) => {
      if (value > 0) open(pair, next, cost);
      if (value > 0 && cost !== undefined && isForeignCost(mdp, pair, next, cost))
        unread ??= describePair(mdp, pair, next);
    }),
  );
  const warning = `The model's ${mdp.objective}s were kept, not the kernel's. They differ at ${unread}.`;
  const warnings = unread === undefined ? mdp.warnings : [...mdp.warnings, warning];
  const { events: _events, ...plain } = mdp;
  return Object.freeze({ ...plain, warnings, layout: recenter(mdp, layout, kernel, check, "the kernel") });
}
