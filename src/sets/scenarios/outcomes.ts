// Numbers the outcomes of all scenarios: the model's entries first, and then those that it lacks, as they come.
import { findEntry } from "../../model/lookup.js";
import { findOutcome, outcomeCost, spareOutcomes, transitionEnd } from "../../model/outcomes.js";
import { LARGEST_COST } from "../../model/read-costs.js";
import { foldEndCosts } from "../../model/terminal.js";
import type { Layout, Mdp } from "../../model/types.js";
import { check } from "../fields.js";

/** Stands for the cost of a row that has none. */
export const UNPRICED = Infinity;
/** The number of such a row, if the model has several costs for its transition, or none. */
export const AMBIGUOUS = -1;

/** A slot of the hash table holds a transition plus 1, a cost and their number. */
const SLOT = 3;
const FIRST_BITS = 10;
/** The most transitions whose last answer is kept beside the hash table. */
const LARGEST_TABLE = 2 ** 20;
/** Odd multipliers that spread bits: the first is 2³²/φ. */
const SPREAD = [0x9e3779b1 | 0, 0x85ebca6b | 0];
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

export class Outcomes {
  /** Of those that the model lacks: `pair × states + next`, and the cost. */
  private readonly keys: number[] = [];
  private readonly costs: number[] = [];
  private readonly states: number;
  /** Millions of rows ask, and a `Map` of pairs of numbers would take ten times as long. */
  private slots = new Float64Array(SLOT << FIRST_BITS);
  private bits = FIRST_BITS;
  private used = 0;
  /** By transition: the last cost asked for, and its number. Scenarios seldom differ in it, and rows come in this order. */
  private readonly lastCost: Float64Array;
  private readonly lastNumber: Int32Array;

  constructor(private readonly mdp: Mdp) {
    this.states = mdp.states.length;
    const size = Math.min(LARGEST_TABLE, mdp.layout.pairAction.length * this.states);
    this.lastCost = new Float64Array(size).fill(Number.NaN);
    this.lastNumber = new Int32Array(size);
  }

  numberOf(pair: number, next: number, cost: number): number {
    const { lastCost, lastNumber } = this;
    const transition = pair * this.states + next;
    if (transition >= lastCost.length) return this.lookUp(pair, next, cost);
    if (lastCost[transition] !== cost) {
      lastNumber[transition] = this.lookUp(pair, next, cost);
      lastCost[transition] = cost;
    }
    return lastNumber[transition];
  }

  private lookUp(pair: number, next: number, cost: number): number {
    if (cost === UNPRICED) return this.price(pair, next);
    const key = pair * this.states + next + 1;
    const slot = this.find(key, cost);
    if (this.slots[slot] === key) return this.slots[slot + 2];
    const number = this.add(pair, next, cost);
    this.store(key, cost, number);
    return number;
  }

  /** The slot that has this outcome, or the free one where it belongs. */
  private find(key: number, cost: number): number {
    const { slots } = this;
    double[0] = cost + 0;
    const hash = Math.imul((key | 0) ^ Math.imul(words[0] ^ words[1], SPREAD[1]), SPREAD[0]);
    let slot = SLOT * (hash >>> (32 - this.bits));
    while (slots[slot] !== 0 && (slots[slot] !== key || slots[slot + 1] !== cost))
      slot = slot + SLOT < slots.length ? slot + SLOT : 0;
    return slot;
  }

  private store(key: number, cost: number, number: number): void {
    const { slots } = this;
    const slot = this.find(key, cost);
    slots[slot] = key;
    slots[slot + 1] = cost;
    slots[slot + 2] = number;
    if (2 * SLOT * ++this.used < slots.length) return;
    [this.slots, this.used] = [new Float64Array(2 * slots.length), 0];
    this.bits++;
    for (let old = 0; old < slots.length; old += SLOT)
      if (slots[old]) this.store(slots[old], slots[old + 1], slots[old + 2]);
  }

  /** The one outcome that a row without a cost can mean. */
  private price(pair: number, next: number): number {
    const { mdp } = this;
    const first = findEntry(mdp.layout, pair, next);
    if (first >= 0) return transitionEnd(mdp.layout, pair, first) === first + 1 ? first : AMBIGUOUS;
    const listed = spareOutcomes(mdp, pair, next);
    if (mdp.spareCosts && listed.length !== 1) return AMBIGUOUS;
    return this.lookUp(pair, next, listed[0] ?? mdp.layout.pairCost[pair]);
  }

  private add(pair: number, next: number, cost: number): number {
    const { layout } = this.mdp;
    const entry = findOutcome(layout, pair, next, cost);
    if (entry >= 0) return entry;
    check.number(Math.abs(cost), "The size of a scenario's cost or reward", 0, LARGEST_COST);
    this.keys.push(pair * this.states + next);
    return layout.next.length + this.costs.push(cost) - 1;
  }

  /** The layout with all outcomes in order, and the entry that each number has become. */
  merge(): { readonly layout: Layout; readonly entryOf?: Int32Array } {
    const { mdp, keys, costs, states } = this;
    if (keys.length === 0) return { layout: mdp.layout };
    const { ownEntryCost, ...old } = mdp.layout;
    const oldCost = ownEntryCost ?? old.entryCost;
    const order = Array.from(keys.keys()).sort((left, right) => keys[left] - keys[right] || costs[left] - costs[right]);
    const count = old.next.length + keys.length;
    const pairStart = new Int32Array(old.pairStart.length);
    const [next, entryOf] = [new Int32Array(count), new Int32Array(count)];
    const entryCost = new Float64Array(count);
    for (let pair = 0, kept = 0, place = 0, entry = 0; pair < old.pairAction.length; entry++) {
      const added = order[place];
      const target = place < order.length && keys[added] < (pair + 1) * states ? keys[added] - pair * states : Infinity;
      const isOld =
        kept < old.pairStart[pair + 1] &&
        (old.next[kept] < target || (old.next[kept] === target && outcomeCost(mdp.layout, pair, kept) < costs[added]));
      next[entry] = isOld ? old.next[kept] : target;
      entryCost[entry] = isOld ? (oldCost?.[kept] ?? 0) : costs[added] - old.pairCost[pair];
      entryOf[isOld ? kept++ : old.next.length + order[place++]] = entry;
      if (kept === old.pairStart[pair + 1] && !(keys[order[place]] < (pair + 1) * states))
        pairStart[++pair] = entry + 1;
    }
    const layout = { ...old, pairStart, next, entryCost: oldCost || entryCost.some(Boolean) ? entryCost : undefined };
    return { layout: ownEntryCost ? foldEndCosts(mdp, layout) : layout, entryOf };
  }
}
