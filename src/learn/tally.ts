// A log as one count per entry of a layout, and back to plain data.
import { toKernel } from "../model/kernel.js";
import { describe, findEntry, findPair, resolve, stateOfPair } from "../model/lookup.js";
import type { Layout, Mdp } from "../model/types.js";
import { Checker } from "../validation.js";
import { locate, visitLog } from "./log.js";
import type { Log, Observation, PlainColumns } from "./types.js";

const check = new Checker("invalid-log");

/** How often the log holds each entry of `layout`. A transition outside it, or not `possible`, is an error. */
export function tally(mdp: Mdp, layout: Layout, log: Log, possible?: Uint8Array): Float64Array {
  const counts = new Float64Array(layout.next.length);
  const add = (observation: Observation, row: number): void => {
    const state = resolve(check, mdp.states, observation.state, () => `The state on ${locate(observation, row)}`);
    const action = resolve(check, mdp.actions, observation.action, () => `The action on ${locate(observation, row)}`);
    const next = resolve(check, mdp.states, observation.next, () => `The next state on ${locate(observation, row)}`);
    const pair = findPair(layout, state, action);
    const entry = pair < 0 ? -1 : findEntry(layout, pair, next);
    if (entry < 0 || possible?.[entry] === 0) {
      const cause =
        pair < 0 ? "that state does not offer that action" : `its probability is ${possible ? "always " : ""}0`;
      const transition = describe(mdp, state, action, next);
      throw check.error(`The model rules out the transition on ${locate(observation, row)} (${transition}): ${cause}.`);
    }
    counts[entry] += observation.weight ?? 1;
  };
  visitLog(log, add, mdp.states.length);
  return counts;
}

export function labelsOf({ states, actions, layout }: Mdp, pair: number): { state: string; action: string } {
  return { state: states[stateOfPair(layout, pair)], action: actions[layout.pairAction[pair]] };
}

/** The sum of `term` over each pair's entries. */
export function sumByPair({ pairStart }: Layout, term: (entry: number, pair: number) => number): Float64Array {
  const sums = new Float64Array(pairStart.length - 1);
  for (let pair = 0; pair < sums.length; pair++) {
    for (let entry = pairStart[pair]; entry < pairStart[pair + 1]; entry++) sums[pair] += term(entry, pair);
  }
  return sums;
}

/** One number per entry as columns that survive JSON. Zeros are left out, unless `zeros` is true. */
export function plainColumns<Field extends string>(
  layout: Layout,
  values: Float64Array,
  field: Field,
  zeros = false,
): PlainColumns<Field> {
  const { state, action, next } = toKernel(layout, values);
  const plain = (column: ArrayLike<number>): number[] => {
    const kept: number[] = [];
    for (let entry = 0; entry < values.length; entry++) if (zeros || values[entry] > 0) kept.push(column[entry]);
    return kept;
  };
  return {
    state: plain(state),
    action: plain(action),
    next: plain(next),
    [field]: plain(values),
  } as PlainColumns<Field>;
}
