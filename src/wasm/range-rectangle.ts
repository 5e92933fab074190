// The three operators of a rectangle, from one sweep over a range of states.
import type { Floats } from "./memory.js";
import type { Rectangle, Sweep } from "./types.js";

export abstract class RangeRectangle implements Rectangle {
  constructor(private readonly states: number) {}

  respond(values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(0, this.states, false, values, policy, sweep);
  }

  improve(values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(0, this.states, true, values, policy, sweep);
  }

  update(state: number, improves: boolean, values: Floats, policy: Floats, sweep: Sweep): void {
    this.sweep(state, state + 1, improves, values, policy, sweep);
  }

  /** As `improve`, or else `respond`, in the states [start, stop). */
  protected abstract sweep(
    start: number,
    stop: number,
    improves: boolean,
    values: Floats,
    policy: Floats,
    sweep: Sweep,
  ): void;
}
