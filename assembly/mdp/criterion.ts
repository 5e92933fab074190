// What a terminal state means. It has no pairs, and its value is 0. The linear systems give it an empty row. The
// Bellman operators give it a free self-loop, so that adding a constant to all values adds γ times that to all updates.
// At discount 1 that loop would never end, so there they give it an empty row too.
import { Floats } from "../memory";
import { Model } from "./model";

/** The Bellman update of a terminal state. */
export function terminalUpdate(model: Model, values: Floats, state: i32): f64 {
  return model.discount < 1 ? model.discount * values[state] : 0;
}

/** Sets terminal states to exactly 0, which an iterative solve only approaches. */
export function clearTerminals(model: Model, values: Floats): void {
  for (let state = 0; state < model.states; state++) {
    if (model.stateStart[state] === model.stateStart[state + 1]) values[state] = 0;
  }
}
