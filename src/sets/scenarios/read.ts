// Reads a list of kernels onto one layout, which holds every outcome that the model or any of them has.
import { normalize } from "../../model/distribution.js";
import { describePair, findEntry } from "../../model/lookup.js";
import { findOutcome, outcomeCost, spareOutcomes, transitionEnd } from "../../model/outcomes.js";
import { LARGEST_COST } from "../../model/read-costs.js";
import { visitTable } from "../../model/tables.js";
import { foldEndCosts } from "../../model/terminal.js";
import type { Layout, Mdp } from "../../model/types.js";
import type { SparseKernel } from "../../wasm/scenarios.js";
import { check } from "../fields.js";

/** The outcomes that the model lacks. They are numbered after its entries until all are known. */
class NewOutcomes {
  count: number;
  /** By `pair × states + next`, and then by cost. */
  private readonly numbers = new Map<number, Map<number, number>>();

  constructor(private readonly mdp: Mdp) {
    this.count = mdp.layout.next.length;
  }

  numberOf(pair: number, next: number, cost: number): number {
    const key = pair * this.mdp.states.length + next;
    let byCost = this.numbers.get(key);
    if (!byCost) {
      byCost = new Map();
      this.numbers.set(key, byCost);
    }
    const known = byCost.get(cost);
    if (known !== undefined) return known;
    check.number(cost, "The cost or reward of a scenario", -LARGEST_COST, LARGEST_COST);
    byCost.set(cost, this.count);
    return this.count++;
  }

  /** The layout with all outcomes in order, and the entry that each number has become. */
  merge(): { readonly layout: Layout; readonly entryOf?: Int32Array } {
    const { mdp, numbers, count } = this;
    if (numbers.size === 0) return { layout: mdp.layout };
    const { ownEntryCost, ...old } = mdp.layout;
    const oldCost = ownEntryCost ?? old.entryCost;
    const keys = Float64Array.from(numbers.keys()).sort();
    const pairStart = new Int32Array(old.pairStart.length);
    const [next, entryOf] = [new Int32Array(count), new Int32Array(count)];
    const entryCost = new Float64Array(count);
    let [pair, kept, entry] = [0, 0, 0];
    const keepUpTo = (target: number, cost: number): void => {
      for (; kept < old.pairStart[pair + 1] && old.next[kept] <= target; kept++) {
        if (old.next[kept] === target && outcomeCost(mdp.layout, pair, kept) > cost) return;
        entryCost[entry] = oldCost ? oldCost[kept] : 0;
        next[entry] = old.next[kept];
        entryOf[kept] = entry++;
      }
    };
    for (let place = 0, states = mdp.states.length; pair < old.pairAction.length; pairStart[++pair] = entry) {
      for (; keys[place] < (pair + 1) * states; place++) {
        const byCost = numbers.get(keys[place]) as Map<number, number>;
        for (const cost of Float64Array.from(byCost.keys()).sort()) {
          keepUpTo(keys[place] - pair * states, cost);
          entryCost[entry] = cost - old.pairCost[pair];
          next[entry] = keys[place] - pair * states;
          entryOf[byCost.get(cost) as number] = entry++;
        }
      }
      keepUpTo(Infinity, Infinity);
    }
    const layout = { ...old, pairStart, next, entryCost: oldCost || entryCost.some(Boolean) ? entryCost : undefined };
    return { layout: ownEntryCost ? foldEndCosts(mdp, layout) : layout, entryOf };
  }
}

/** Takes one table at a time, and sorts its rows by pair. */
class KernelReader {
  private pairs = new Int32Array();
  private entries = new Int32Array();
  private masses = new Float64Array();
  private count = 0;
  private name = "";
  private readonly given: Uint8Array;

  constructor(
    private readonly mdp: Mdp,
    private readonly added: NewOutcomes,
  ) {
    this.given = new Uint8Array(mdp.layout.pairAction.length);
  }

  /** A pair that the table leaves out keeps the model's row. */
  read(table: unknown, name: string): SparseKernel {
    const { mdp, given } = this;
    const { pairStart, probability: own } = mdp.layout;
    [this.count, this.name] = [0, name];
    given.fill(0);
    visitTable(mdp, table, { check, name, field: "probability", minimum: 0 }, this.visit);
    for (let pair = given.indexOf(0); pair >= 0; pair = given.indexOf(0, pair + 1)) {
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++)
        if (own[entry] > 0) this.add(pair, entry, own[entry]);
    }
    const kernel = this.sort();
    let pair = 0;
    const place = (): string => `The probabilities of ${name} at ${describePair(mdp, pair)}`;
    for (; pair < given.length; pair++)
      normalize(check, kernel.probability, kernel.start[pair], kernel.start[pair + 1], place);
    return kernel;
  }

  private sort(): SparseKernel {
    const { pairs, entries, masses, count } = this;
    const start = new Int32Array(this.given.length + 1);
    for (let row = 0; row < count; row++) start[pairs[row]]++;
    for (let pair = 1; pair < start.length; pair++) start[pair] += start[pair - 1];
    const [entry, probability] = [new Int32Array(count), new Float64Array(count)];
    for (let row = count - 1; row >= 0; row--) {
      const place = --start[pairs[row]];
      entry[place] = entries[row];
      probability[place] = masses[row];
    }
    return { start, entry, probability };
  }

  private readonly visit = (pair: number, next: number, mass: number, cost?: number): void => {
    const { layout } = this.mdp;
    this.given[pair] = 1;
    if (mass === 0) return;
    const first = cost === undefined ? findEntry(layout, pair, next) : findOutcome(layout, pair, next, cost);
    if (first < 0) this.add(pair, this.added.numberOf(pair, next, cost ?? this.price(pair, next)), mass);
    else if (cost !== undefined || transitionEnd(layout, pair, first) === first + 1) this.add(pair, first, mass);
    else {
      // A row without a cost stands for all outcomes of its transition, in the model's proportions.
      const shares = layout.probability.subarray(first, transitionEnd(layout, pair, first));
      const total = shares.reduce((sum, share) => sum + share);
      if (!(total > 0)) throw this.ambiguous(pair, next);
      for (const [place, share] of shares.entries())
        if (share > 0) this.add(pair, first + place, (mass * share) / total);
    }
  };

  /** The cost of a transition that the model rules out. */
  private price(pair: number, next: number): number {
    const { mdp } = this;
    const listed = spareOutcomes(mdp, pair, next);
    if (mdp.spareCosts && listed.length !== 1) throw this.ambiguous(pair, next);
    return listed[0] ?? mdp.layout.pairCost[pair];
  }

  private ambiguous(pair: number, next: number): Error {
    const { mdp, name } = this;
    return check.error(
      `${name} allows ${describePair(mdp, pair, next)}, for which the model has no single ${mdp.objective}. Give the row a "${mdp.objective}".`,
    );
  }

  private add(pair: number, entry: number, mass: number): void {
    if (this.count === this.pairs.length) {
      const { pairs, entries, masses } = this;
      const room = 2 * this.count + this.mdp.layout.pairAction.length;
      [this.pairs, this.entries, this.masses] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)];
      this.pairs.set(pairs);
      this.entries.set(entries);
      this.masses.set(masses);
    }
    this.pairs[this.count] = pair;
    this.entries[this.count] = entry;
    this.masses[this.count++] = mass;
  }
}

/** The layout's probabilities are the kernels' mean under `probabilities`. */
export function readKernels(
  mdp: Mdp,
  tables: ArrayLike<unknown>,
  probabilities: Float64Array,
  nameOf: (scenario: number) => string,
): { readonly layout: Layout; readonly kernels: SparseKernel[] } {
  const added = new NewOutcomes(mdp);
  const reader = new KernelReader(mdp, added);
  const kernels = Array.from(tables, (table, scenario) => reader.read(table, nameOf(scenario)));
  const { layout, entryOf } = added.merge();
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
