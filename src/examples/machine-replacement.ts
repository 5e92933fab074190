// The machine replacement problem of Delage and Mannor, as Wiesemann, Kuhn and Rustem state it.
import type { Transition, TransitionKey } from "../model/types.js";
import type { AffineSet } from "../sets/types.js";
import type { Example } from "./types.js";

const STATES = ["1", "2", "3", "4", "5", "6", "7", "8", "R1", "R2"];
const ARRIVAL_COSTS: Readonly<Record<string, number>> = { 8: 20, R1: 2, R2: 10 };
const LOGGED_ACTIONS: Readonly<Record<string, number[]>> = { 8: [0, 1], R1: [1, 0], R2: [0, 1] };

/** The five parameters: no wear; a repair is short; a repair is long; a short repair lasts; a long one turns short. */
const PARAMETERS = [0.2, 0.6, 0.1, 0.2, 0.6];

/** A state, an action, the next state that takes what is left, and the next states that parameters govern. */
type Row = readonly [state: string, action: string, rest: string, tied: Readonly<Record<string, number>>];

function rows(): Row[] {
  const operating = STATES.slice(0, 8).flatMap((state, index): Row[] => {
    const worn = STATES[Math.min(index + 1, 7)];
    return [
      [state, "wait", worn, worn === state ? {} : { [state]: 0 }],
      [state, "repair", worn, { R1: 1, R2: 2 }],
    ];
  });
  return [
    ...operating,
    ["R1", "wait", "1", { R1: 3 }],
    ["R1", "repair", "R1", {}],
    ["R2", "wait", "R2", {}],
    ["R2", "repair", "R2", { R1: 4 }],
  ];
}

/** What `machineReplacement` returns. Its `policy` is the one that the paper's logs come from. */
export interface MachineReplacement extends Example {
  /** The five tied parameters, as offsets from the model's values. Without them the model has 25. */
  readonly structure: AffineSet;
}

/** A machine wears from state 1 to 8, and is repaired in R1 or R2. Arriving in 8, R1 or R2 costs 20, 2 or 10. */
export function machineReplacement(): MachineReplacement {
  const transitions: Transition[] = [];
  const directions = PARAMETERS.map((): (TransitionKey & { weight: number })[] => []);
  for (const [state, action, rest, tied] of rows()) {
    const shares: Record<string, number> = { [rest]: 1 };
    for (const [next, parameter] of Object.entries(tied)) {
      shares[next] = PARAMETERS[parameter];
      shares[rest] = Math.round(10 * (shares[rest] - shares[next])) / 10;
      directions[parameter].push({ state, action, next, weight: 1 }, { state, action, next: rest, weight: -1 });
    }
    for (const [next, probability] of Object.entries(shares)) transitions.push({ state, action, next, probability });
  }
  const actions = ["wait", "repair"];
  const costs = STATES.map(() => actions.map(() => STATES.map((next) => ARRIVAL_COSTS[next] ?? 0)));
  const region = { lower: PARAMETERS.map((value) => -value), upper: PARAMETERS.map((value) => 1 - value) };
  return {
    model: { discount: 0.8, states: [...STATES], actions, transitions, costs },
    policy: STATES.map((state) => [...(LOGGED_ACTIONS[state] ?? [0.8, 0.2])]),
    structure: { kind: "affine", directions, region },
  };
}
