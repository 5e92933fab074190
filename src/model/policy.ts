// Policies, between the user's `[state][action]` form and one number per pair.
import { Checker, isList, isRecord, show } from "../validation.js";
import { normalize } from "./distribution.js";
import { describe, resolve } from "./lookup.js";
import { requirePair } from "./tables.js";
import type { Mdp, PolicyInput } from "./types.js";

const check = new Checker("invalid-policy");

/** The probability of each pair under a checked policy. What it says of terminal states is ignored. */
export function readPolicy(mdp: Mdp, policy: PolicyInput): Float64Array {
  const { stateStart, pairAction } = mdp.layout;
  const byPair = new Float64Array(pairAction.length);
  if (typeof policy === "string") check.choice(policy, "The policy", ["uniform"]);
  if (isRecord(policy) && "step" in policy)
    throw check.error("The policy depends on the step, so the model needs a horizon.");
  const rows = policy === "uniform" ? undefined : check.list(policy, "The policy", mdp.states.length, "state");
  let state = 0;
  let action = 0;
  const cellPlace = (): string => `The policy's probability of ${describe(mdp, state, action)}`;
  const rowPlace = (): string => `The policy's probabilities in state ${show(mdp.states[state])}`;
  const actionPlace = (): string => `The policy's action in state ${show(mdp.states[state])}`;
  for (; state < mdp.states.length; state++) {
    const start = stateStart[state];
    const end = stateStart[state + 1];
    if (start === end) continue;
    const row = rows?.[state];
    if (!rows) byPair.fill(1 / (end - start), start, end);
    else if (isList(row)) {
      if (row.length > mdp.actions.length || row.length <= pairAction[end - 1]) {
        check.list(row, `The policy's row for state ${show(mdp.states[state])}`, mdp.actions.length, "action");
      }
      for (action = 0; action < row.length; action++) {
        const share = check.number(row[action], cellPlace, 0);
        if (share > 0) byPair[requirePair(check, mdp, state, action, "The policy")] = share;
      }
      normalize(check, byPair, start, end, rowPlace);
    } else byPair[requirePair(check, mdp, state, resolve(check, mdp.actions, row, actionPlace), "The policy")] = 1;
  }
  return byPair;
}

/** One number per pair as a `[state][action]` table, with `missing` for the actions that a state lacks. */
export function byStateAndAction(mdp: Mdp, byPair: ArrayLike<number>, missing = 0): number[][] {
  const { stateStart, pairAction } = mdp.layout;
  const blank = mdp.actions.map(() => missing);
  const table: number[][] = [];
  for (let state = 0; state < mdp.states.length; state++) {
    const row = blank.slice();
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) row[pairAction[pair]] = byPair[pair];
    table.push(row);
  }
  return table;
}
