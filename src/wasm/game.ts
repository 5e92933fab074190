// The wrapper of game.ts, walk.ts and lift.ts in assembly/mdp.
// Without a `kernel`, nature picks each row from the box.
import { GameStruct, type Pointer, WalkStruct } from "../../build/generated/boundary.js";
import { wasm } from "./instance.js";
import { createStruct, Floats, Integers } from "./memory.js";
import type { ResidentModel } from "./model.js";
import { charge } from "./work.js";

/** Engines optimise a routine only between calls. */
const PAIRS_PER_CALL = 4096;

/** −1 minimises the cost, 1 maximises it, and 0 has no choice. */
export type Side = -1 | 0 | 1;

/** Bounds by entry. */
export interface Box {
  readonly lower: Floats;
  readonly upper: Floats;
}

/** The states to update in place, in order, and by state those that can step into it. */
export class Walk {
  readonly pointer: Pointer<"Walk">;
  private readonly stale: Integers;

  constructor(order: Int32Array, sourceStart: Int32Array, sources: Int32Array) {
    this.stale = new Integers(sourceStart.length);
    this.pointer = createStruct(WalkStruct, {
      count: order.length,
      order: Integers.from(order),
      sourceStart: Integers.from(sourceStart),
      sources: Integers.from(sources),
      stale: this.stale,
    });
  }

  /** Makes every state stale. */
  restart(): void {
    this.stale.view.fill(1);
  }
}

/** What `lift` checks. Without a policy it takes the worst action. */
export interface Operator {
  /** The sign of the costs. */
  readonly sign: 1 | -1;
  readonly policy?: Floats;
  readonly kernel?: Floats;
  readonly bounds?: Floats;
}

export class Game {
  /** The model's, in a copy that may bar a pair by an infinite cost. */
  readonly pairCost: Floats;
  /** The rows that nature last picked. */
  readonly kernel: Floats;
  /** By pair, the size of the terms in the last `pairValues`. */
  readonly sizes: Floats;
  /** `pairValues` leaves a pair as it is while `age` is below its delay. */
  readonly delays: Integers;
  age = 0;
  readonly sweepWork: number;
  private readonly pointer: Pointer<"Game">;
  private readonly pivots: Integers;
  private readonly errors = new Floats(2);

  constructor(
    private readonly model: ResidentModel,
    readonly box?: Box,
  ) {
    const { pairStart } = model.layout;
    this.pairCost = Floats.from(model.layout.pairCost);
    this.kernel = new Floats(model.entries);
    this.sizes = Floats.zeros(model.pairs);
    this.sweepWork = 100 + 3 * model.entries + 10 * model.pairs + 10 * model.states;
    const payoffs = new Floats(model.longestRow);
    const ranking = new Integers(box ? model.entries : 0);
    for (let pair = 0, entry = 0, { view } = ranking; entry < view.length; entry++) {
      if (entry === pairStart[pair + 1]) pair++;
      view[entry] = entry - pairStart[pair];
    }
    this.pivots = new Integers(box ? model.pairs : 0);
    this.forgetRows();
    this.delays = new Integers(model.pairs);
    this.delays.view.fill(0);
    const { pairCost } = this;
    this.pointer = createStruct(GameStruct, {
      model,
      pairCost,
      lower: box?.lower,
      upper: box?.upper,
      ranking,
      pivots: this.pivots,
      delays: this.delays,
      payoffs,
    });
  }

  /** Call after the box's numbers have changed, so that every row is poured again. */
  forgetRows(): void {
    this.pivots.view.fill(-2);
  }

  pairValues(values: Floats, kernel: Floats | undefined, result: Floats, weights?: Floats): void {
    const rows = (kernel ?? this.kernel).pointer;
    for (let first = 0, { pairs } = this.model; first < pairs; first += PAIRS_PER_CALL) {
      wasm.pairValues(
        this.pointer,
        first,
        Math.min(pairs, first + PAIRS_PER_CALL),
        this.age,
        values.pointer,
        weights?.pointer,
        rows,
        !kernel,
        result.pointer,
        this.sizes.pointer,
      );
    }
    charge(this.sweepWork);
  }

  /** See `averagePairs` in assembly/mdp/step.ts. */
  average(
    policy: Floats,
    side: Side,
    [attained, bounds]: readonly Floats[],
    rounding: number,
    ends: Floats,
    values: Floats,
  ): Record<"largest" | "share", number> {
    const { model, sizes, errors } = this;
    wasm.averagePairs(
      model.pointer,
      policy.pointer,
      side,
      attained.pointer,
      bounds.pointer,
      sizes.pointer,
      rounding,
      ends.pointer,
      values.pointer,
      errors.pointer,
    );
    charge(50 + 4 * model.pairs);
    return { largest: errors.view[0], share: errors.view[1] };
  }

  /** False once nothing changes. */
  relax(walk: Walk, values: Floats, policy: Floats, side: Side, kernel?: Floats): boolean {
    const rows = (kernel ?? this.kernel).pointer;
    return this.count(
      wasm.relaxValues(this.pointer, walk.pointer, values.pointer, policy.pointer, side, rows, !kernel),
      !side,
    );
  }

  /** False once TU ≤ U is proven. */
  lift(walk: Walk, values: Floats, { sign, policy, kernel, bounds }: Operator, margin: number): boolean {
    const rows = (kernel ?? this.kernel).pointer;
    const { pointer } = this;
    return this.count(
      wasm.liftValues(
        pointer,
        walk.pointer,
        values.pointer,
        sign,
        policy?.pointer,
        rows,
        !kernel,
        bounds?.pointer,
        margin,
      ),
      !!policy,
    );
  }

  /** With a given `policy`, only its rows are read. */
  private count(updates: number, policy: boolean): boolean {
    const { states } = this.model;
    charge(50 + states + (this.sweepWork * updates) / (policy ? Math.max(states, this.model.pairs / 2) : states));
    return updates > 0;
  }
}
