// The value T(s) where the process ends. Solvers know only terminal states of value 0, so they get a model in which
// a step into s costs γ·T(s) more, and T(s) is added back where the process starts in s.
import { Checker, isList, show } from "../validation.js";
import { isTerminal, nameSome } from "./lookup.js";
import { signedCost } from "./outcomes.js";
import { LARGEST_COST } from "./read-costs.js";
import type { Layout, Mdp, ModelInput } from "./types.js";

const check = new Checker("invalid-model");
const FIELDS = { cost: "terminalCosts", reward: "terminalRewards" } as const;

/** Whether a cell of `costs`, at any depth, holds a number other than 0. */
function holdsAmount(cell: unknown): boolean {
  return isList(cell) ? Array.prototype.some.call(cell, holdsAmount) : typeof cell === "number" && cell !== 0;
}

/** Reads `terminalCosts` or `terminalRewards`, and warns of the numbers by state that count for nothing. */
export function readEndCosts(
  input: ModelInput,
  model: Pick<Mdp, "states" | "objective" | "layout" | "horizon" | "goal">,
): Pick<Mdp, "endCosts" | "warnings"> {
  const { states, objective, layout } = model;
  const field = FIELDS[objective];
  const other = FIELDS[objective === "cost" ? "reward" : "cost"];
  if (input[other] !== undefined) throw check.error(`The model has ${objective}s, so give ${field}, not ${other}.`);
  if (input[field] === undefined) {
    const table = input.costs ?? input.rewards;
    const unpaid =
      table && !model.goal ? states.filter((_, state) => isTerminal(layout, state) && holdsAmount(table[state])) : [];
    const warning = `A state with no action is terminal, with value 0, so the ${objective}s given for ${nameSome(unpaid)} do not count. If that is the value of ending there, give it in ${field}.`;
    return { endCosts: undefined, warnings: unpaid.length > 0 ? [warning] : [] };
  }
  const given = check.list(input[field], field, states.length, "state");
  const endCosts = new Float64Array(states.length).map((_, state) => {
    const value = given[state];
    if (value === null && !isTerminal(layout, state)) return 0;
    const place = (): string => `The terminal ${objective} of state ${show(states[state])}`;
    return signedCost(model, check.number(value, place, -LARGEST_COST, LARGEST_COST));
  });
  const unused = states.filter(
    (_, state) => endCosts[state] !== 0 && model.horizon === undefined && !isTerminal(layout, state),
  );
  const warning = `The process never ends in a state that has an action, so the ${field} of ${nameSome(unused)} do not count.`;
  return { endCosts, warnings: unused.length > 0 ? [warning] : [] };
}

/** T(s) as a cost, and 0 where the process goes on. */
export function endCost({ endCosts, layout }: Mdp, state: number): number {
  return endCosts && isTerminal(layout, state) ? endCosts[state] : 0;
}

/** `layout`, which has the model's own costs, with γ·T(next) added to each entry. */
export function foldEndCosts(mdp: Mdp, layout: Layout): Layout {
  const ownEntryCost = layout.entryCost ?? new Float64Array(layout.next.length);
  const ends = new Float64Array(mdp.states.length).map((_, state) => mdp.discount * endCost(mdp, state));
  const entryCost = new Float64Array(ownEntryCost.length);
  for (let entry = 0; entry < entryCost.length; entry++)
    entryCost[entry] = ownEntryCost[entry] + ends[layout.next[entry]];
  return { ...layout, entryCost, ownEntryCost };
}

/** The model that solvers work on. It is made anew for each call, since a copy of a model may have another discount. */
export function solverModel(mdp: Mdp): Mdp {
  if (mdp.layout.ownEntryCost || !mdp.endCosts?.some((_, state) => endCost(mdp, state) !== 0)) return mdp;
  return { ...mdp, layout: foldEndCosts(mdp, mdp.layout) };
}

/** Σ initial·T, which a solver's value lacks, and a bound on the rounding of that sum and of the folding. */
export interface StartCost {
  readonly cost: number;
  readonly rounding: number;
}

export function startCost(mdp: Mdp, { entryCost, ownEntryCost, next }: Layout): StartCost {
  let cost = 0;
  let rounding = 0;
  // Solvers allow for rounding in proportion to the costs that they see. Where γ·T cancels a cost, that is too little.
  for (let entry = 0; ownEntryCost && entry < next.length; entry++) {
    if (ownEntryCost[entry] === 0) continue;
    const size = Math.abs(mdp.discount * endCost(mdp, next[entry]));
    if (Math.abs(entryCost?.[entry] ?? 0) < size) rounding = Math.max(rounding, Number.EPSILON * size);
  }
  mdp.endCosts?.forEach((_, state) => {
    const term = mdp.initial[state] * endCost(mdp, state);
    cost += term;
    if (term !== 0) rounding += Number.EPSILON * (Math.abs(term) + Math.abs(cost));
  });
  return { cost, rounding };
}

type Enclosure = Readonly<Record<"lower" | "upper", number>>;

/** A solver's bounds as bounds on the model's own value, rounded outward. */
export function fromStart({ cost, rounding }: StartCost, bounds: Enclosure): Enclosure {
  if (rounding === 0) return bounds;
  const [lower, upper] = [bounds.lower + cost, bounds.upper + cost];
  const slack = (bound: number): number =>
    Number.isFinite(bound) ? rounding + 2 * Number.EPSILON * Math.abs(bound) : 0;
  return { lower: lower - slack(lower), upper: upper + slack(upper) };
}
