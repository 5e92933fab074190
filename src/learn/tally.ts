// A log as one count per entry of a layout, and back to plain data.
import { byOutcome } from "../model/kernel.js";
import { describe, findEntry, findPair, lowerBound, resolve, stateOfPair } from "../model/lookup.js";
import { firstAtLeast, forEachTransition, isClosed, outcomeCost, signedCost } from "../model/outcomes.js";
import { isPassedOver } from "../model/tables.js";
import type { Layout, Mdp } from "../model/types.js";
import { Checker } from "../validation.js";
import { locate, visitLog } from "./log.js";
import type { Log, Observation, PlainColumns } from "./types.js";

const check = new Checker("invalid-log");

/** A logged cost may miss an outcome's by this share of the way to the next one, as printing rounds it. */
const PRINTED_ROUNDING = 0.01;

/** A log on a layout. */
export interface Tally {
  /** How often the log holds each entry. */
  readonly counts: Float64Array;
  /** The weight of the observations that were counted as their transition's worst outcome, for want of a cost. */
  readonly unmatched: number;
}

/**
 * How often the log holds each entry of `layout`. A transition outside it, or not `possible`, is an error.
 *
 * Where a transition has several outcomes, the logged cost picks one. A cost between two is shared by them so that the
 * mean stays. With no cost, or none in their range, it counts as the worst. Neither can understate a policy's worst
 * case, unless parameters are tied, which `possible` implies: then the cost must be an outcome's.
 */
export function tally(mdp: Mdp, layout: Layout, log: Log, possible?: Uint8Array): Tally {
  const counts = new Float64Array(layout.next.length);
  let unmatched = 0;
  const add = (observation: Observation, row: number): void => {
    const state = resolve(check, mdp.states, observation.state, () => `The state on ${locate(observation, row)}`);
    const action = resolve(check, mdp.actions, observation.action, () => `The action on ${locate(observation, row)}`);
    const next = resolve(check, mdp.states, observation.next, () => `The next state on ${locate(observation, row)}`);
    const { weight = 1, [mdp.objective]: amount } = observation;
    const cost = typeof amount === "number" ? signedCost(mdp, amount) : Number.NaN;
    const place = (): string => `the transition on ${locate(observation, row)} (${describe(mdp, state, action, next)})`;
    const pair = findPair(layout, state, action);
    // The process ends in a goal, whatever the log did next.
    if (pair < 0 && isPassedOver(mdp, state, action)) return;
    if (pair < 0) throw check.error(`The model rules out ${place()}: that state does not offer that action.`);
    let entry = isClosed(mdp, layout, pair, next, cost) ? -1 : findEntry(layout, pair, next);
    const end = entry < 0 ? 0 : lowerBound(layout.next, entry, layout.pairStart[pair + 1], next + 1);
    let upward = 0;
    if (end > entry + 1) {
      entry = Math.min(firstAtLeast(layout, pair, entry + 1, end, cost), end - 1) - 1;
      const below = outcomeCost(layout, pair, entry);
      upward = (cost - below) / (outcomeCost(layout, pair, entry + 1) - below);
      const nearest = upward < 0.5 ? 0 : 1;
      const matches = Math.abs(upward - nearest) <= PRINTED_ROUNDING;
      if (possible && !matches) {
        const advice = `With tied parameters the log needs the ${mdp.objective} of one of them.`;
        throw check.error(`The model has several outcomes for ${place()}. ${advice}`);
      }
      if (possible || !(upward > 0 && upward < 1)) {
        if (!matches) unmatched += weight;
        entry += matches ? nearest : end - 1 - entry;
        upward = 0;
      }
    }
    if (entry < 0 || possible?.[entry] === 0) {
      throw check.error(`The model rules out ${place()}: its probability is ${possible ? "always " : ""}0.`);
    }
    counts[entry] += weight * (1 - upward);
    if (upward > 0) counts[entry + 1] += weight * upward;
  };
  visitLog(log, add, mdp.states.length);
  return { counts, unmatched };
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

/**
 * One number per entry as columns that survive JSON. A transition whose numbers are all 0 is left out, unless `zeros`
 * is true. Any other lists all its outcomes, so that no cost is taken for a mean.
 */
export function plainColumns<Field extends string>(
  mdp: Mdp,
  layout: Layout,
  values: Float64Array,
  field: Field,
  zeros = false,
): PlainColumns<Field> {
  const kept: number[] = [];
  forEachTransition(layout, (_, first, end) => {
    let wanted = zeros;
    for (let entry = first; entry < end; entry++) wanted ||= values[entry] > 0;
    for (let entry = first; wanted && entry < end; entry++) kept.push(entry);
  });
  const { probability, ...keys } = byOutcome(mdp, layout, values);
  const columns = Object.entries<ArrayLike<number>>({ ...keys, [field]: probability });
  return Object.fromEntries(
    columns.map(([key, column]) => [key, kept.map((entry) => column[entry])]),
  ) as PlainColumns<Field>;
}
