import { Checker, isRecord, show } from "../validation.js";
import { compress } from "./compress.js";
import { normalize } from "./distribution.js";
import { readCosts } from "./read-costs.js";
import { readTransitions } from "./read-transitions.js";
import type { Mdp, ModelInput } from "./types.js";

const check = new Checker("invalid-model");

function readDiscount(given: unknown): number {
  if (typeof given === "number" && given >= 1) {
    throw check.error(`discount is ${given}, but must be below 1: otherwise the sum of future costs can be infinite.`);
  }
  return check.number(given, "discount", 0, 1);
}

export function readInitial(given: unknown, states: readonly string[]): Float64Array {
  if (given === undefined) return new Float64Array(states.length).fill(1 / states.length);
  const initial = Float64Array.from(check.list(given, "initial", states.length, "state"), (value, state) =>
    check.number(value, () => `The initial probability of state ${show(states[state])}`, 0),
  );
  normalize(check, initial, 0, initial.length, () => "The initial probabilities");
  return initial;
}

/**
 * Validates a model and stores it sparsely. The input is copied, never changed. A row that is off by no more
 * than its printed rounding is renormalised. A state with no action is terminal, with value 0.
 */
export function createMdp(input: ModelInput): Mdp {
  if (isRecord(input) && "layout" in input && "objective" in input)
    throw check.error("This is a model already: pass it to solve.");
  check.record(input, "The model", ["discount", "transitions", "costs", "rewards", "initial", "states", "actions"]);
  const discount = readDiscount(input.discount);
  const columns = readTransitions(input);
  const rows = compress(columns);
  const { objective, pairCost, entryCost, spareCosts } = readCosts(input, columns, rows);
  const { stateStart, pairAction, pairStart, next, probability } = rows;
  return Object.freeze({
    discount,
    objective,
    states: Object.freeze(columns.states),
    actions: Object.freeze(columns.actions),
    initial: readInitial(input.initial, columns.states),
    layout: { stateStart, pairAction, pairStart, next, probability, pairCost, entryCost },
    spareCosts,
  });
}

/** Catches the commonest slip: passing the input of `createMdp` in place of its result. */
export function requireMdp(mdp: unknown): asserts mdp is Mdp {
  if (!(isRecord(mdp) && isRecord(mdp.layout) && ArrayBuffer.isView(mdp.layout.next))) {
    throw check.error(`The model must come from createMdp, but it is ${show(mdp)}.`);
  }
  // A model is plain data, so it may have been copied with another discount.
  readDiscount(mdp.discount);
}
