// The proof for one law that all states share (docs/event-bounds.md). On a part of the ball, and around its middle,
// V(q) ≤ value + gradient·Δ + rest. So a law that beats the cutoff lies in the cap gradient·Δ ≥ cutoff − value − rest.
// The cap is smaller than the part, so it has a smaller rest, and the argument repeats. Where it stalls, the part is
// halved across the direction that causes most of the rest.
import type { EventSet } from "../../sets/events/event-set.js";
import { Floats } from "../../wasm/memory.js";
import type { Incumbent, Pausing } from "../prover.js";
import { BranchAndBound } from "../tree.js";
import { Expansion } from "./expansion.js";
import { Extent } from "./extent.js";
import { Rests, type Standing } from "./rests.js";
import { type Cut, cutAt, MOST_CUTS, Slice } from "./slice.js";

const LIMITS = { capacity: 20_000, stepWork: 1e6, partWork: 2e4 };
/** A part is split unless its cap is thinner than this share of it. */
const PROGRESS = 0.8;
/** The share of a length, or of the part's gap, that an inexact search may add. */
const ACCURACY = 0.02;
/** A round adds a cap, and a cut to split. */
const NEW_CUTS = 2;
/** Each cut slows every search, so a part keeps only this many that seem to bind nothing. */
const IDLE_CUTS = 1;

interface Part extends Standing {
  /** A member that meets the cuts. */
  readonly member: Float64Array;
  readonly cuts: readonly Cut[];
  /** About how far each event's probability can move. */
  readonly widths: Float64Array;
}

/** How far a linear function of Δ rises in a part: at most to `upper`, and to `attained` at the member `end`. */
interface Rise {
  readonly upper: number;
  readonly attained: number;
  readonly end: Float64Array;
}

export class CapProver extends BranchAndBound<Part> {
  private readonly expansion: Expansion;
  private readonly slice: Slice;
  private readonly extent: Extent;
  private readonly rests: Rests;
  private readonly offered: Floats;

  constructor(set: EventSet, incumbent: Incumbent) {
    super(incumbent, LIMITS);
    this.expansion = new Expansion(set, incumbent.policy);
    this.slice = new Slice(set.laws);
    this.extent = new Extent(this.slice);
    this.rests = new Rests(this.expansion, this.slice, this.extent);
    this.offered = new Floats(set.laws.size);
  }

  protected *root(): Pausing<Part> {
    const { center } = this.slice.laws;
    yield;
    return { bound: Infinity, firstOrder: true, wait: 0, member: center, cuts: [], widths: center.map(() => 1) };
  }

  protected *examine(part: Part): Pausing<Part[]> {
    const { expansion, extent, slice } = this;
    slice.moveTo(part.member, part.cuts);
    yield* extent.measure(part.widths);
    const { center } = slice;
    yield* expansion.expandAt(center);
    const { gradient, error } = expansion;
    const value = expansion.value + error;
    const gain = this.rise(gradient, ACCURACY * Math.max(0, part.bound - this.cutoff));
    const depth = gain.upper + this.rise(negated(gradient)).upper;
    if (value + gain.upper > this.incumbent.value) {
      this.offered.view.set(gain.end);
      this.incumbent.offer(this.offered);
    }
    const rest = yield* this.rests.bound(part, { value, gain: gain.upper, depth }, this.cutoff);
    if (part.bound <= this.cutoff) return [part];

    // The cap is never so thin that it loses the member at its top.
    const floor = Math.min(this.cutoff - value - rest, gain.attained);
    const thickness = gain.upper - floor;
    let cuts = withRoom(part.cuts, extent.binding);
    let member = center;
    if (thickness < depth) {
      this.settle(this.cutoff);
      cuts = [...cuts, cutAt(center, negated(gradient), -floor, thickness)];
      if (gain.attained > 0) member = between(center, gain.end, Math.max(0, (1 + floor / gain.attained) / 2));
    }
    const kept = { ...part, member, cuts, widths: extent.widths.slice() };
    // Where the bound's slack is all rounding, a smaller part has no better one.
    const spent = !(part.bound - value - gain.attained > error) && !(gain.attained > error);
    if (!spent && thickness < PROGRESS * depth) return [kept];
    const halves = spent ? [] : this.split(kept, this.rests.chiefForm(part));
    if (halves.length === 0) this.settle(part.bound);
    return halves;
  }

  private rise(slopes: Float64Array, tolerance = Infinity): Rise {
    const { slice } = this;
    const enough = (upper: number, lower: number): boolean => upper - lower <= Math.min(tolerance, ACCURACY * upper);
    const upper = slice.expect(0).maximize(slopes, enough);
    return { upper, attained: slice.attained, end: slice.best(new Float64Array(slopes.length)) };
  }

  /** Halves a part across a linear function. No parts, if that is constant on it. */
  private split(part: Part, form: Float64Array): Part[] {
    this.slice.moveTo(part.member, part.cuts);
    const [top, bottom] = [form, negated(form)].map((slopes) => this.rise(slopes));
    if (!(top.attained + bottom.attained > 0)) return [];
    const below = cutAt(between(bottom.end, top.end, 1 / 2), form, 0);
    const above = { slopes: negated(below.slopes), limit: -below.limit };
    return [
      { ...part, cuts: [...part.cuts, below], member: between(bottom.end, top.end, 1 / 4) },
      { ...part, cuts: [...part.cuts, above], member: between(bottom.end, top.end, 3 / 4) },
    ];
  }
}

function negated(slopes: Float64Array): Float64Array {
  return slopes.map((slope) => -slope);
}

function between(start: Float64Array, end: Float64Array, share: number): Float64Array {
  return start.map((probability, event) => (1 - share) * probability + share * end[event]);
}

/** Forgets idle cuts, and then the oldest until a round's new ones fit. With fewer cuts a part only holds more laws. */
function withRoom(cuts: readonly Cut[], binding: readonly boolean[]): readonly Cut[] {
  const forgotten = cuts.filter((_, cut) => !binding[cut]).slice(0, -IDLE_CUTS);
  return cuts.filter((cut) => !forgotten.includes(cut)).slice(NEW_CUTS - MOST_CUTS);
}
