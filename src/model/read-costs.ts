// Attaches costs or rewards, at any of the three depths, to a model's rows.
import { Checker, isList } from "../validation.js";
import type { Rows } from "./compress.js";
import { describe, isTerminal, lowerBound } from "./lookup.js";
import type { Columns } from "./read-transitions.js";
import type { Layout, Mdp, ModelInput } from "./types.js";

const check = new Checker("invalid-model");

/** Squares of values must not overflow, whatever the discount. */
export const LARGEST_COST = 1e100;

type Costs = Pick<Layout, "pairCost" | "entryCost"> & Pick<Mdp, "objective" | "spareCosts">;

/** Keeps a row's cost with its pair where it is constant, which lets the routines sort the values once for all rows. */
function splitCosts(rows: Rows, amounts: ArrayLike<number>, states: number, objective: Mdp["objective"]): Costs {
  const { pairStart, spare } = rows;
  const sign = objective === "cost" ? 1 : -1;
  const pairCost = new Float64Array(pairStart.length - 1);
  let entryCost: Float64Array | undefined;
  for (let pair = 0; pair < pairCost.length; pair++) {
    const start = pairStart[pair];
    const end = pairStart[pair + 1];
    const first = amounts[start];
    let constant = true;
    for (let entry = start + 1; entry < end && constant; entry++) constant = amounts[entry] === first;
    let index = lowerBound(spare.keys, 0, spare.keys.length, pair * states);
    for (; index < spare.keys.length && spare.keys[index] < (pair + 1) * states && constant; index++) {
      constant = spare.amounts[index] === first;
    }
    pairCost[pair] = constant ? sign * first : 0;
    if (constant) continue;
    entryCost ??= new Float64Array(rows.next.length);
    for (let entry = start; entry < end; entry++) entryCost[entry] = sign * amounts[entry];
  }
  if (!entryCost) return { objective, pairCost, entryCost, spareCosts: undefined };
  const costs = Float64Array.from(spare.amounts, (amount) => sign * amount);
  return { objective, pairCost, entryCost, spareCosts: { keys: Float64Array.from(spare.keys), costs } };
}

function readTable(input: ModelInput, columns: Columns, rows: Rows, objective: Mdp["objective"]): Costs {
  const name = objective === "cost" ? "costs" : "rewards";
  const states = columns.states.length;
  const table = check.list(input[name], name, states, "state");
  const { stateStart, pairAction, pairStart } = rows;
  const someState = columns.state[0];
  const byAction = table[someState];
  const depth = !isList(byAction) ? 1 : isList(byAction[pairAction[stateStart[someState]]]) ? 3 : 2;
  const amounts = new Float64Array(depth === 3 ? rows.next.length : pairAction.length);
  const spare: Rows["spare"] = { keys: [], amounts: [] };
  const dense = isList(input.transitions) ? (input.transitions as ArrayLike<unknown>) : [];

  let state = 0;
  let action = 0;
  let next: number | undefined;
  const place = (): string => `The ${objective} of ${describe(columns, state, action, next)}`;
  for (; state < states; state++) {
    if (isTerminal(rows, state)) continue;
    const cells = depth === 1 ? undefined : check.list(table[state], `${name}[${state}]`);
    if (cells) {
      // A state that offers only the first few actions may list only those.
      const denseRows = dense[state];
      const offered = isList(denseRows) ? denseRows.length : undefined;
      const listed = pairAction[stateStart[state + 1] - 1] + 1;
      const short = offered === undefined && cells.length >= listed && cells.length < columns.actions.length;
      if (!short) check.list(cells, `${name}[${state}]`, offered ?? columns.actions.length, "action");
    }
    for (let pair = stateStart[state]; pair < stateStart[state + 1]; pair++) {
      action = pairAction[pair];
      const cell = cells ? cells[action] : table[state];
      if (depth < 3) {
        amounts[pair] = (objective === "cost" ? 1 : -1) * check.number(cell, place);
        continue;
      }
      const row = check.list(cell, `${name}[${state}][${action}]`, states, "next state");
      let entry = pairStart[pair];
      for (next = 0; next < states; next++) {
        const amount = check.number(row[next], place);
        if (entry < pairStart[pair + 1] && rows.next[entry] === next) amounts[entry++] = amount;
        else {
          spare.keys.push(pair * states + next);
          spare.amounts.push(amount);
        }
      }
    }
  }
  if (depth === 3) return splitCosts({ ...rows, spare }, amounts, states, objective);
  return { objective, pairCost: amounts, entryCost: undefined, spareCosts: undefined };
}

/** `costs` or `rewards` take the place of what the transitions carry, as those of a result's kernel always do. */
export function withoutOverruled({ costs, rewards }: ModelInput, columns: Columns): Columns {
  return costs === undefined && rewards === undefined ? columns : { ...columns, amounts: undefined };
}

/** Says so if that changes anything. The table must have been checked. */
export function overruledWarnings({ costs, rewards }: ModelInput, columns: Columns): string[] {
  const { state, action, next, amounts } = columns;
  const table = costs ?? rewards;
  if (!table || !amounts) return [];
  const name = costs ? "costs" : "rewards";
  const inner = (cell: unknown, index: number): unknown => (isList(cell) ? cell[index] : cell);
  for (let row = 0; row < state.length; row++) {
    const stated = inner(inner(table[state[row]], action[row]), next[row]);
    if (stated === amounts.values[row] && name === `${amounts.objective}s`) continue;
    const place = describe(columns, state[row], action[row], next[row]);
    return [
      `The model's ${name} were used, not the ${amounts.objective}s on its transitions. They differ at ${place}.`,
    ];
  }
  return [];
}

export function readCosts(input: ModelInput, columns: Columns, rows: Rows): Costs {
  const sources = [input.costs, input.rewards, columns.amounts].filter((source) => source !== undefined).length;
  if (sources !== 1) {
    const problem = sources === 0 ? "has no costs or rewards" : "has more than one source of costs or rewards";
    throw check.error(`The model ${problem}. Give one of: costs, rewards, or a cost or reward on every transition.`);
  }
  const costs =
    columns.amounts && rows.amounts
      ? splitCosts(rows, rows.amounts, columns.states.length, columns.amounts.objective)
      : readTable(input, columns, rows, input.costs === undefined ? "reward" : "cost");
  for (const values of [costs.pairCost, costs.entryCost, costs.spareCosts?.costs]) {
    const huge = values?.find((value) => !(Math.abs(value) <= LARGEST_COST));
    if (huge === undefined) continue;
    throw check.error(`A ${costs.objective} has the size ${Math.abs(huge)}, but the limit is ${LARGEST_COST}.`);
  }
  return costs;
}
