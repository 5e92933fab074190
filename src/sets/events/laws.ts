// A ball on the law of the events. It is one row of a model of its own, so the row routines solve it.
import { createMdp } from "../../model/create.js";
import { Floats } from "../../wasm/memory.js";
import type { Payoff } from "../../wasm/types.js";
import { charge } from "../../wasm/work.js";
import { openBall } from "../ball.js";
import { openMaximumBall } from "../box.js";
import type { RowSet } from "../row-set.js";
import type { DivergenceBall, MaximumBall, NormBall } from "../types.js";

/** A ball with nothing but its distance and its radius. */
export type LawBall = Pick<NormBall | DivergenceBall | MaximumBall, "kind" | "radius">;

/** The work of an oracle call beside the row routine's: once, and for each event. */
const CALL_WORK = { fixed: 300, event: 10 };

function openRow(center: Float64Array, { kind, radius }: LawBall): RowSet {
  const loop = createMdp({ discount: 0, transitions: [[[1]]], costs: [0] });
  const size = center.length;
  const row = { pairStart: Int32Array.of(0, size), next: new Int32Array(size), probability: center };
  const mdp = { ...loop, layout: { ...loop.layout, ...row } };
  return kind === "linf" ? openMaximumBall(mdp, { kind, radius }) : openBall(mdp, { kind, radius });
}

export class Laws {
  readonly size: number;
  private readonly row: RowSet;
  private readonly payoff: Payoff & { readonly extra: Floats };
  private readonly member: Floats;

  constructor(
    readonly center: Float64Array,
    ball: LawBall,
  ) {
    this.size = center.length;
    this.row = openRow(center, ball);
    this.payoff = { weights: new Floats(1).fill(1), values: Floats.zeros(1), extra: new Floats(this.size) };
    this.member = new Floats(this.size);
  }

  /** Writes a member that maximises payoff·q, and returns an upper bound on that maximum. */
  maximize(payoff: Float64Array, member: Float64Array): number {
    const { size } = this;
    let top = -Infinity;
    let bottom = Infinity;
    for (let event = 0; event < size; event++) {
      top = Math.max(top, payoff[event]);
      bottom = Math.min(bottom, payoff[event]);
    }
    charge(CALL_WORK.fixed + CALL_WORK.event * size);
    const span = top - bottom;
    if (!(span > 0)) {
      member.set(this.center);
      return top;
    }
    // On a common scale, each call's multiplier is a good start for the next.
    const scaled = this.payoff.extra.view;
    for (let event = 0; event < size; event++) scaled[event] = (payoff[event] - top) / span;
    const bound = this.row.maximize(this.payoff, this.member);
    member.set(this.member.view);
    return top + span * bound;
  }

  project(point: Floats, member: Floats): void {
    this.row.project(point, member);
  }
}
