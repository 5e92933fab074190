// What graph analysis asks of a set: which entries can be positive, and which can be 0 at the same time.
// A budget or a sum of bounds that falls short by rounding alone counts as enough.
import type { Layout } from "../model/types.js";
import type { OpenSet } from "../sets/open.js";
import type { RowSet } from "../sets/row-set.js";
import type { Replies } from "../solvers/replies.js";
import type { Box } from "../wasm/game.js";
import { Floats } from "../wasm/memory.js";

/** A ball's budget, and a probability that an oracle found, are known to this share. */
const ACCURACY = 1e-13;
/** An entry that is rare in every member is empty only below this share of its largest value. */
const RARE_SHARE = 1e-6;

/** Where the oracle is asked for both, emptying an entry counts this many times as much as filling one. */
export const EMPTYING = 1e6;

export interface Support {
  /** By entry, positive if some member's is. */
  readonly possible: ArrayLike<number>;
  /** True if all members are known to be positive on the same entries. */
  readonly rigid?: boolean;
  /**
   * Whether one member is 0 on all entries of the pairs [first, last) whose mark is negative. With `filling` it must
   * also be positive on an entry of positive mark. In a box or a ball, any possible entry can take the mass.
   */
  canEmpty(first: number, last: number, marks: Int8Array, filling?: boolean): boolean;
}

/** The support of one kernel. */
export function fixedSupport(kernel: ArrayLike<number>): Support {
  return { possible: kernel, canEmpty: () => false };
}

function boxSupport({ pairStart }: Layout, box: Box): Support {
  const possible = new Uint8Array(box.lower.length);
  const [lower, upper] = [box.lower.view, box.upper.view];
  let rigid = true;
  const dust = (pair: number): number => Number.EPSILON * (pairStart[pair + 1] - pairStart[pair]);
  for (let pair = 0; pair < pairStart.length - 1; pair++) {
    let left = 1;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) left -= lower[entry];
    const bound = left > dust(pair) ? upper : lower;
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      possible[entry] = Number(bound[entry] > 0);
      if (bound[entry] > 0 && lower[entry] === 0) rigid = false;
    }
  }
  const canEmpty = (first: number, last: number, marks: Int8Array): boolean => {
    const [least, most] = [box.lower.view, box.upper.view];
    for (let pair = first; pair < last; pair++) {
      let room = 0;
      let marked = false;
      for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
        if (marks[entry] >= 0) room += most[entry];
        else if (least[entry] > 0) return false;
        else marked = true;
      }
      if (marked && room < 1 - dust(pair)) return false;
    }
    return true;
  };
  return { possible, rigid, canEmpty };
}

function ballSupport({ model, hull, distance }: RowSet, shared: boolean): Support {
  const { pairStart, probability: center } = model.layout;
  const { budget, confined } = hull.definition;
  const weights = hull.definition.weights?.view.slice();
  const byEntry = distance?.weights === "entry";
  const possible = new Uint8Array(model.entries);
  for (let pair = 0; pair < model.pairs; pair++) {
    const [start, end] = [pairStart[pair], pairStart[pair + 1]];
    const isFree = (entry: number): boolean => weights?.[byEntry ? entry : pair] === 0;
    let freeMass = false;
    for (let entry = start; entry < end; entry++) freeMass ||= center[entry] > 0 && isFree(entry);
    for (let entry = start; entry < end; entry++) {
      possible[entry] = Number(center[entry] > 0 || (budget > 0 && !confined) || (freeMass && isFree(entry)));
    }
  }
  const price = (pair: number, marks: Int8Array): number => {
    const emptied: number[][] = [];
    const kept: number[][] = [];
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) {
      const weight = weights?.[byEntry ? entry : pair] ?? distance?.storedWeight(1) ?? 1;
      (marks[entry] < 0 ? emptied : kept).push([center[entry], weight]);
    }
    if (!emptied.some(([mass]) => mass > 0)) return 0;
    return kept.length > 0 && distance ? distance.emptying(emptied, kept) : Infinity;
  };
  const canEmpty = (first: number, last: number, marks: Int8Array): boolean => {
    let spent = 0;
    for (let pair = first; pair < last; pair++) {
      spent = price(pair, marks) + (shared ? spent : 0);
      if (!(spent <= budget * (1 + ACCURACY))) return false;
    }
    return true;
  };
  return { possible, canEmpty };
}

/** A set's linear oracle, for a direction by entry. */
export class Probe {
  readonly direction: Floats;
  readonly weights: Floats;
  private readonly values: Floats;
  private readonly member: Floats;

  constructor(private readonly set: OpenSet) {
    const { entries, pairs, states } = set.model;
    this.direction = new Floats(entries);
    this.weights = new Floats(pairs);
    this.values = Floats.zeros(states);
    this.member = new Floats(set.dimension);
  }

  /** Valid until the set's next kernel. */
  maximize(): Floats {
    const { set, weights, values, direction, member } = this;
    set.maximize({ weights, values, extra: direction }, member);
    return set.kernelAt(member);
  }
}

/** For any other set. One call of the oracle finds an extreme of one entry in every group that chooses by itself. */
function probedSupport({ model, shared }: Replies, probe: Probe): Support {
  const { stateStart, pairStart } = model.layout;
  const groupStart = shared ? stateStart.map((pair) => pairStart[pair]) : pairStart;
  const [least, most] = [-1, 1].map((sign) => {
    const extremes = new Float64Array(model.entries);
    for (let place = 0; place < (shared ? model.widestState : model.longestRow); place++) {
      const entries = groupStart.map((start, group) => (start + place < groupStart[group + 1] ? start + place : -1));
      const direction = probe.direction.fill(0).view;
      for (const entry of entries) if (entry >= 0) direction[entry] = sign;
      probe.weights.fill(1);
      const kernel = probe.maximize().view;
      for (const entry of entries) if (entry >= 0) extremes[entry] = kernel[entry];
    }
    return extremes;
  });
  const isEmpty = (kernel: Float64Array, entry: number): boolean =>
    kernel[entry] <= Math.min(ACCURACY, RARE_SHARE * most[entry]);
  const canEmpty = (first: number, last: number, marks: Int8Array, filling = false): boolean => {
    const start = pairStart[first];
    const row = marks.subarray(start, pairStart[last]);
    const empties = (kernel: Float64Array): boolean =>
      row.every((mark, place) => mark >= 0 || isEmpty(kernel, start + place));
    const aim = (filled: number): Float64Array => {
      const direction = Array.from(row, (mark) => (mark < 0 ? -1 : mark * filled));
      probe.direction.fill(0).view.set(direction, start);
      probe.weights.fill(1);
      return probe.maximize().view;
    };
    if (!empties(least) || !empties(aim(0))) return false;
    if (!filling) return true;
    const kernel = aim(1 / EMPTYING);
    const isFilled = (entry: number): boolean =>
      kernel[entry] > Math.min(EMPTYING * ACCURACY, RARE_SHARE * most[entry]);
    return empties(kernel) && row.some((mark, place) => mark > 0 && isFilled(start + place));
  };
  return { possible: most.map((mass, entry) => (mass > ACCURACY ? mass : model.layout.probability[entry])), canEmpty };
}

export function supportOf(replies: Replies, probe: Probe): Support {
  const { set, game, shared } = replies;
  if (game.box) return boxSupport(set.model.layout, game.box);
  if (set.family === "scenarios") return { possible: set.model.layout.probability, canEmpty: set.canEmpty.bind(set) };
  return set.family === "rows" ? ballSupport(set, shared) : probedSupport(replies, probe);
}
