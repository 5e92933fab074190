// Reads a list of kernels onto one layout, which holds every outcome that the model or any of them has.
import { normalize } from "../../model/distribution.js";
import { describePair, findEntry } from "../../model/lookup.js";
import { transitionEnd } from "../../model/outcomes.js";
import { visitTable } from "../../model/tables.js";
import type { Layout, Mdp, TransitionColumns } from "../../model/types.js";
import { isRecord } from "../../validation.js";
import type { SparseKernel } from "../../wasm/scenarios.js";
import { check } from "../fields.js";
import { AMBIGUOUS, Outcomes, UNPRICED } from "./outcomes.js";

/** Whether a table is typed arrays of one length: the four that it needs, and perhaps costs or rewards. */
function isTyped(table: unknown): table is TransitionColumns {
  if (!isRecord(table)) return false;
  const { state, action, next, probability, cost, reward, ...others } = table;
  const columns = [state, action, next, probability, cost ?? reward ?? state];
  const fits = (column: unknown): boolean =>
    (column instanceof Int32Array || column instanceof Float64Array) && column.length === (state as Int32Array).length;
  return Object.keys(others).length === 0 && !(cost && reward) && columns.every(fits);
}

/** The fast way, for typed columns that list every pair in order. It leaves all else, faults included, to `readAny`. */
function readSorted({ layout, states }: Mdp, table: TransitionColumns, outcomes: Outcomes): SparseKernel | undefined {
  const { stateStart, pairAction } = layout;
  const { state, action, next, probability } = table;
  const amounts = table.cost ?? table.reward;
  const sign = table.cost ? 1 : -1;
  const [start, entry] = [new Int32Array(pairAction.length + 1), new Int32Array(state.length)];
  let row = 0;
  for (let owner = 0, pair = 0; owner < states.length; owner++) {
    for (; pair < stateStart[owner + 1]; start[++pair] = row) {
      for (; row < entry.length && state[row] === owner && action[row] === pairAction[pair]; row++) {
        const target = next[row];
        if (!(target >>> 0 === target && target < states.length && probability[row] > 0 && probability[row] <= 1))
          return;
        if (amounts && !Number.isFinite(amounts[row])) return;
        entry[row] = outcomes.numberOf(pair, target, amounts ? sign * amounts[row] : UNPRICED);
        if (entry[row] === AMBIGUOUS) return;
      }
      if (row === start[pair]) return;
    }
  }
  return row === entry.length ? { start, entry, probability: new Float64Array(probability) } : undefined;
}

/** A pair that the table leaves out keeps the model's row. */
function readAny(mdp: Mdp, table: unknown, outcomes: Outcomes, name: string): SparseKernel {
  const { layout, objective } = mdp;
  const { pairStart, probability: own } = layout;
  const [pairs, entries, masses]: number[][] = [[], [], []];
  const add = (pair: number, entry: number, mass: number): void => {
    if (mass === 0) return;
    pairs.push(pair);
    entries.push(entry);
    masses.push(mass);
  };
  const given = new Uint8Array(layout.pairAction.length);
  visitTable(mdp, table, { check, name, field: "probability", minimum: 0 }, (pair, next, mass, cost = UNPRICED) => {
    given[pair] = 1;
    if (mass === 0) return;
    const number = outcomes.numberOf(pair, next, cost);
    if (number !== AMBIGUOUS) return add(pair, number, mass);
    // A row without a cost stands for all outcomes of its transition, in the model's proportions.
    const first = findEntry(layout, pair, next);
    const shares = own.subarray(first, first < 0 ? first : transitionEnd(layout, pair, first));
    const total = shares.reduce((sum, share) => sum + share, 0);
    if (total === 0) {
      const place = describePair(mdp, pair, next);
      throw check.error(
        `${name} allows ${place}, for which the model has no single ${objective}. Give the row a "${objective}".`,
      );
    }
    for (const [place, share] of shares.entries()) add(pair, first + place, (mass * share) / total);
  });
  for (let pair = given.indexOf(0); pair >= 0; pair = given.indexOf(0, pair + 1)) {
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) add(pair, entry, own[entry]);
  }

  const start = new Int32Array(given.length + 1);
  for (const pair of pairs) start[pair]++;
  for (let pair = 1; pair < start.length; pair++) start[pair] += start[pair - 1];
  const [entry, probability] = [new Int32Array(pairs.length), new Float64Array(pairs.length)];
  for (let row = pairs.length - 1; row >= 0; row--) {
    const place = --start[pairs[row]];
    entry[place] = entries[row];
    probability[place] = masses[row];
  }
  return { start, entry, probability };
}

function readKernel(mdp: Mdp, table: unknown, outcomes: Outcomes, name: string): SparseKernel {
  const kernel = (isTyped(table) && readSorted(mdp, table, outcomes)) || readAny(mdp, table, outcomes, name);
  const { start, probability } = kernel;
  let pair = 0;
  const place = (): string => `The probabilities of ${name} at ${describePair(mdp, pair)}`;
  for (; pair < start.length - 1; pair++) normalize(check, probability, start[pair], start[pair + 1], place);
  return kernel;
}

/** The layout's probabilities are the kernels' mean under `probabilities`. */
export function readKernels(
  mdp: Mdp,
  tables: ArrayLike<unknown>,
  probabilities: Float64Array,
  nameOf: (scenario: number) => string,
): { readonly layout: Layout; readonly kernels: SparseKernel[] } {
  const outcomes = new Outcomes(mdp);
  const kernels = Array.from(tables, (table, scenario) => readKernel(mdp, table, outcomes, nameOf(scenario)));
  const { layout, entryOf } = outcomes.merge();
  const mean = new Float64Array(layout.next.length);
  kernels.forEach(({ entry, probability }, scenario) => {
    const weight = probabilities[scenario];
    for (let place = 0; place < entry.length; place++) {
      if (entryOf) entry[place] = entryOf[entry[place]];
      mean[entry[place]] += weight * probability[place];
    }
  });
  return { layout: { ...layout, probability: mean }, kernels };
}
