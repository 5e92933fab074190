// What one side can force, whatever the probabilities: to end almost surely, or to stay somewhere for good.
// Each test of a state leaves a witness: the move that succeeds there or, if none does, the move that spoils it.
import type { Layout } from "../model/types.js";
import type { Side } from "../wasm/game.js";
import { charge } from "../wasm/work.js";
import type { Graph } from "./graph.js";
import type { Support } from "./support.js";

/** A state is lost, undecided, a candidate for staying in, or won. */
const LOST = 0;
const OPEN = 1;
const TRAP = 2;
const WON = 3;

/** By the zone that an entry leads to: −1 where nature would empty it, and 1 where it would fill it. */
const MARKS = {
  advance: [-1, 0, 0, 1],
  stay: [-1, -1, 0, 0],
  escape: [1, 0, 0, 0],
  disturb: [1, 1, 0, -1],
} as const;

/** The states, and who chooses in them. Nature maximises. */
export interface Board {
  readonly layout: Layout;
  /** By state, those that can step into it. */
  readonly sources: Graph;
  readonly support: Support;
  /** Whether one choice of nature serves all pairs of a state. */
  readonly shared: boolean;
  readonly policySide: Side;
  /** The pairs that count are those of positive share: the policy's, if that has no choice. By default, all. */
  readonly shares?: ArrayLike<number>;
}

export class Arena {
  /** The witnesses: a policy, and nature's marks by entry. */
  readonly policy: Float64Array;
  readonly marks: Int8Array;
  private readonly zones: Uint8Array;
  private countsCosts = true;
  /** Whether the last marking found an entry to empty, and one to fill. */
  private empties = false;
  private fills = false;

  /** `side` is the one whose aims are tested. */
  constructor(
    private readonly board: Board,
    private readonly side: Side,
  ) {
    const { stateStart, pairCost, next } = board.layout;
    this.zones = new Uint8Array(stateStart.length - 1);
    this.policy = new Float64Array(pairCost.length);
    this.marks = new Int8Array(next.length);
  }

  /** The largest part of `candidates` in which the side can stay for good: by free steps, unless `anyCost`. */
  trap(candidates: readonly number[], anyCost: boolean): number[] {
    this.countsCosts = !anyCost;
    this.zones.fill(LOST);
    return this.shrink(candidates);
  }

  /**
   * By state, whether the side can reach a target almost surely. If it `mayRest`, taking only free steps from some
   * time on is as good. Each round finds the states that can make progress without risk, and drops the others.
   */
  win(targets: readonly number[], live: readonly number[], mayRest: boolean): Uint8Array {
    const { zones } = this;
    for (let open = live; ; ) {
      zones.fill(LOST);
      for (const state of open) zones[state] = OPEN;
      let rest = open;
      for (let won = targets, first = true; first || won.length > 0; first = false) {
        for (const state of won) zones[state] = WON;
        this.spread(rest, OPEN, WON, false);
        rest = rest.filter((state) => zones[state] === OPEN);
        won = mayRest ? this.shrink(rest) : [];
      }
      if (rest.length === 0) return zones.map((zone) => Number(zone === WON));
      open = open.filter((state) => zones[state] === WON);
    }
  }

  /** Whether the side can keep a pair from the states that the last `win` lost. */
  isSafe(pair: number): boolean {
    const marks = this.marks.slice(this.board.layout.pairStart[pair], this.board.layout.pairStart[pair + 1]);
    this.mark(pair, pair + 1, MARKS.advance);
    const safe = !this.empties || (this.side > 0 && this.canEmpty(pair, pair + 1));
    this.marks.set(marks, this.board.layout.pairStart[pair]);
    return safe;
  }

  private shrink(candidates: readonly number[]): number[] {
    for (const state of candidates) this.zones[state] = TRAP;
    this.spread(candidates, TRAP, OPEN, true);
    return candidates.filter((state) => this.zones[state] === TRAP);
  }

  /** Moves states from one zone to another: while they pass the test or, if `staying`, while they fail it. */
  private spread(states: readonly number[], from: number, to: number, staying: boolean): void {
    const { zones } = this;
    const { start, target } = this.board.sources;
    const queued = new Uint8Array(zones.length);
    const queue = states.slice();
    // A layer moves at once, so that progress follows the distance and not the numbering.
    for (let place = 0; place < queue.length; ) {
      const moved: number[] = [];
      for (; place < queue.length; place++) {
        const state = queue[place];
        queued[state] = 0;
        if (zones[state] === from && this.test(state, staying) !== staying) moved.push(state);
      }
      for (const state of moved) zones[state] = to;
      for (const state of moved) {
        for (let edge = start[state]; edge < start[state + 1]; edge++) {
          if (zones[target[edge]] === from && !queued[target[edge]]++) queue.push(target[edge]);
          queued[target[edge]] = Number(zones[target[edge]] === from);
        }
      }
    }
    charge(200 * queue.length);
  }

  private test(state: number, staying: boolean): boolean {
    const { layout, policySide, shared, shares } = this.board;
    const { policy, side } = this;
    const first = layout.stateStart[state];
    const last = layout.stateStart[state + 1];
    if (policySide === 0) return this.succeeds(first, last, staying);
    // The policy looks for a pair that succeeds if it is on this side, and else for one that fails.
    const helps = policySide === side;
    let best = -1;
    let most = -1;
    for (let pair = first; pair < last; pair++) {
      if ((shares && !shares[pair]) || this.succeeds(pair, pair + 1, staying) !== helps) continue;
      const progress = this.progress(pair);
      if (progress > most) best = pair;
      most = Math.max(most, progress);
    }
    // A policy that opposes nature spreads its bets where no pair is enough. One that sides with it never mixes.
    const played = policySide > 0 ? Math.max(best, first) : best;
    for (let pair = first; pair < last; pair++)
      policy[pair] = played < 0 ? 1 / (last - first) : Number(pair === played);
    if (best >= 0) return helps;
    if (!shared || policySide > 0) return !helps;
    // A policy that mixes its actions makes nature's one choice answer them all.
    if (!this.marks.subarray(layout.pairStart[first], layout.pairStart[last]).includes(-1)) return !helps;
    if (!helps) return this.canEmpty(first, last);
    if (!staying && this.canEmpty(first, last)) return false;
    const mixed = policy.subarray(first, last).map((_, place) => Number(this.isSafe(first + place)));
    if (staying) this.dropDisturbed(first, mixed);
    const count = mixed.reduce((sum, share) => sum + share);
    if (count === 0) return false;
    policy.set(
      mixed.map((share) => share / count),
      first,
    );
    return true;
  }

  /** Takes out of a mixture each pair that nature can disturb while it denies progress to all that are left. */
  private dropDisturbed(first: number, mixed: Float64Array): void {
    const { marks } = this;
    const { pairStart } = this.board.layout;
    const last = first + mixed.length;
    const witness = marks.slice(pairStart[first], pairStart[last]);
    const isDisturbed = (tried: number): boolean => {
      for (let pair = first, place = 0; pair < last; pair++) {
        for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++, place++)
          marks[entry] = mixed[pair - first] * (pair === tried ? witness[place] : Math.min(0, witness[place]));
      }
      return this.board.support.canEmpty(first, last, marks, true);
    };
    for (let dropped = true; dropped; ) {
      dropped = false;
      for (let place = 0; place < mixed.length; place++) {
        if (!mixed[place] || !isDisturbed(first + place)) continue;
        mixed[place] = 0;
        dropped = true;
      }
    }
    marks.set(witness, pairStart[first]);
  }

  /** The centre's chance of a step to a won state. Of the pairs that succeed, the one with the most is the fastest start. */
  private progress(pair: number): number {
    const { pairStart, next, probability } = this.board.layout;
    let sum = 0;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      if (this.zones[next[entry]] === WON) sum += probability[entry];
    }
    return sum;
  }

  /** Whether playing all of the pairs [first, last) makes progress without risk or, if `staying`, stays. */
  private succeeds(first: number, last: number, staying: boolean): boolean {
    if (this.side > 0) {
      this.mark(first, last, MARKS.advance);
      if (this.canFill(first, last)) return true;
      if (!staying) return false;
      this.mark(first, last, MARKS.stay);
      return !this.empties || this.canEmpty(first, last);
    }
    this.mark(first, last, MARKS.escape);
    if (this.fills) return false;
    this.mark(first, last, MARKS.disturb);
    return staying ? !this.canFill(first, last) : this.empties && !this.canEmpty(first, last);
  }

  /** Whether one member does all that the last marking asks. */
  private canFill(first: number, last: number): boolean {
    return this.fills && (!this.empties || this.board.support.canEmpty(first, last, this.marks, true));
  }

  private canEmpty(first: number, last: number): boolean {
    return this.board.support.canEmpty(first, last, this.marks);
  }

  private mark(first: number, last: number, byZone: readonly number[]): void {
    const { zones, marks } = this;
    const { layout, support, shares } = this.board;
    const { pairStart, next, pairCost, entryCost } = layout;
    const { possible } = support;
    this.empties = false;
    this.fills = false;
    for (let pair = first; pair < last; pair++) {
      if (shares && !shares[pair]) continue;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        let zone = zones[next[entry]];
        if (zone === TRAP && this.countsCosts && pairCost[pair] + (entryCost ? entryCost[entry] : 0) !== 0) zone = OPEN;
        const mark = possible[entry] > 0 ? byZone[zone] : 0;
        marks[entry] = mark;
        this.empties ||= mark < 0;
        this.fills ||= mark > 0;
      }
    }
  }
}
