// Models that mix slowly, where value iteration needs tens of thousands of sweeps.
import { gridWorld } from "../src/examples/index.js";
import type { ModelInput, Transition } from "../src/index.js";

/** A queue with room for `states` − 1 jobs, three speeds of service, and a cost for waiting and for speed. */
export function queue(states: number, discount: number): ModelInput {
  const arrival = 0.3;
  const transitions: Transition[] = [];
  for (let state = 0; state < states; state++) {
    for (const [action, service] of [0.25, 0.31, 0.45].entries()) {
      const shared = { state, action, cost: Math.sqrt(state) + 20 * action ** 2 };
      transitions.push(
        { ...shared, next: Math.max(0, state - 1), probability: service },
        { ...shared, next: state, probability: 1 - service - arrival },
        { ...shared, next: Math.min(states - 1, state + 1), probability: arrival },
      );
    }
  }
  return { discount, transitions };
}

export const grid = (size: number, discount: number): ModelInput => gridWorld({ size, discount }).model;
