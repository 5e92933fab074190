// The kernel as a function of the law, P = Σ q_e·D_e, where D_e is the kernel under the event e.
// A pair that does not depend on the event keeps its row.
import { fixedProbabilities } from "../../model/events.js";
import type { EventLinks } from "../../model/types.js";
import { ResidentDirections } from "../../wasm/directions.js";
import { Floats } from "../../wasm/memory.js";
import type { ResidentModel } from "../../wasm/model.js";
import type { Payoff } from "../../wasm/types.js";
import { charge } from "../../wasm/work.js";

/** The work of a call, and of each link that it writes. */
const CALL_WORK = 50;
const LINK_WORK = 2;

export class EventRows {
  /** By entry, where its links start. */
  readonly linkStart: Int32Array;
  private readonly directions: ResidentDirections;
  private readonly byEvent: Floats;

  constructor(
    readonly model: ResidentModel,
    readonly links: EventLinks,
    events: number,
  ) {
    const { entry, event, weight } = links;
    const shiftStart = new Int32Array(model.entries + 1);
    for (let link = 0; link < entry.length; link++) shiftStart[entry[link] + 1]++;
    for (let index = 0; index < model.entries; index++) shiftStart[index + 1] += shiftStart[index];
    const shifts = { parameters: events, shiftStart, entry, parameter: event, weight };
    this.linkStart = shiftStart;
    this.directions = new ResidentDirections(model, fixedProbabilities(model.layout, links), shifts);
    this.byEvent = new Floats(events);
  }

  /** Writes the rows of the pairs [first, end) under a law. With `weights`, only those of positive weight. */
  writeRows(first: number, end: number, law: Float64Array, kernel: Floats, weights?: Floats): void {
    const { pairStart } = this.model.layout;
    const shares = weights?.view;
    this.byEvent.view.set(law);
    for (let start = first, stop = first; start < end; start = stop + 1) {
      for (stop = shares ? start : end; stop < end && shares?.[stop] !== 0; ) stop++;
      if (stop === start) continue;
      this.directions.shiftRows(start, stop, this.byEvent, 0, kernel);
      charge(CALL_WORK + LINK_WORK * (this.linkStart[pairStart[stop]] - this.linkStart[pairStart[start]]));
    }
    charge(end - first);
  }

  /** Writes what the pairs [first, end) add to a payoff under each event, up to a constant. */
  readSlopes(payoff: Payoff, first: number, end: number, slopes: Float64Array): Float64Array {
    const { byEvent, model } = this;
    this.directions.pullBack(payoff, first, end, byEvent);
    slopes.set(byEvent.view);
    // About one pair of each state has a weight.
    const played = Math.ceil(((end - first) * model.states) / model.pairs);
    charge(CALL_WORK + 2 * (end - first) + (played / model.pairs) * this.directions.passCost);
    return slopes;
  }
}
