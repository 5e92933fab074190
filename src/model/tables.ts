// Reads the tables that accompany a model: weights, bounds, directions and counts.
import { type Checker, isList, isRecord, show } from "../validation.js";
import { describe, findPair, findSorted, resolve } from "./lookup.js";
import type { Mdp } from "./types.js";

/** The keys under which a row may carry its cost. */
export const AMOUNTS = ["cost", "reward"] as const;

/** How to read one table. */
export interface TableSpecification {
  readonly check: Checker;
  /** The table's name in messages. */
  readonly name: string;
  /** The key of the number in the list and column forms. */
  readonly field: string;
  readonly minimum?: number;
  readonly maximum?: number;
}

/**
 * Calls `visit` for every number of a `Table`, zeros included. In a dense table the rows of actions that a state
 * lacks are passed over; a list that names one is an error. `cost` is the row's cost or negated reward, if any.
 */
export function visitTable(
  mdp: Mdp,
  table: unknown,
  { check, name, field, minimum, maximum }: TableSpecification,
  visit: (pair: number, next: number, value: number, cost?: number) => void,
): void {
  const { layout, states, actions } = mdp;
  let state = 0;
  let action = 0;
  let next = 0;
  const place = (): string => `${name} at ${describe(mdp, state, action, next)}`;

  if (isList(table) && isList(table[0])) {
    check.list(table, name, states.length, "state");
    for (; state < states.length; state++) {
      const rows = check.list(table[state], `${name}[${state}]`);
      if (rows.length > actions.length) check.list(rows, `${name}[${state}]`, actions.length, "action");
      for (let pair = layout.stateStart[state]; pair < layout.stateStart[state + 1]; pair++) {
        action = layout.pairAction[pair];
        const row = check.list(rows[action], `${name}[${state}][${action}]`, states.length, "next state");
        for (next = 0; next < row.length; next++) visit(pair, next, check.number(row[next], place, minimum, maximum));
      }
    }
    return;
  }

  const keys = ["state", "action", "next", field];
  const allowed = [...keys, ...AMOUNTS, ...(mdp.periods ? ["period"] : [])];
  let index = 0;
  const [statePlace, actionPlace, nextPlace] = keys.map((key) => (): string => `${name}[${index}].${key}`);
  const [costPlace, rewardPlace] = AMOUNTS.map((key) => (): string => `${name}[${index}].${key}`);
  const periodPlace = (): string => `${name}[${index}].period`;
  const readCost = (cost: unknown, reward: unknown): number | undefined => {
    if (cost !== undefined && reward !== undefined) throw check.error(`${name} has both costs and rewards.`);
    if (cost !== undefined) return check.number(cost, costPlace);
    return reward === undefined ? undefined : 0 - check.number(reward, rewardPlace);
  };
  const visitRow = (
    givenState: unknown,
    givenAction: unknown,
    givenNext: unknown,
    value: unknown,
    cost?: number,
  ): void => {
    state = resolve(check, states, givenState, statePlace);
    action = resolve(check, actions, givenAction, actionPlace);
    next = resolve(check, states, givenNext, nextPlace);
    let pair = findPair(layout, state, action);
    if (pair < 0 && isPassedOver(mdp, state, action)) return;
    if (pair < 0) pair = requirePair(check, mdp, state, action, name);
    visit(pair, next, check.number(value, place, minimum, maximum), cost);
  };
  if (isRecord(table)) {
    check.record(table, name, allowed);
    const count = check.list(table.state, `${name}.state`).length;
    const column = (key: string): ArrayLike<unknown> => check.list(table[key], `${name}.${key}`, count, "row");
    const [first, second, third, values] = keys.map(column);
    const [costs, rewards, periods] = [...AMOUNTS, "period"].map((key) =>
      table[key] === undefined ? undefined : column(key),
    );
    for (; index < count; index++) {
      if (periods && !holdsNow(check, mdp, periods[index], periodPlace)) continue;
      visitRow(first[index], second[index], third[index], values[index], readCost(costs?.[index], rewards?.[index]));
    }
    return;
  }
  for (const list = check.list(table, name); index < list.length; index++) {
    const row = check.record(list[index], `${name}[${index}]`, allowed);
    if (!holdsNow(check, mdp, row.period, periodPlace)) continue;
    visitRow(row.state, row.action, row.next, row[field], readCost(row.cost, row.reward));
  }
}

/** Whether a table's row, which may name a period, holds in the period whose rows `mdp` has. */
export function holdsNow(check: Checker, { periods = [], period }: Mdp, given: unknown, place: () => string): boolean {
  if (given === undefined || given === null || given === period) return true;
  if (periods[(given as number) - (periods[0].period ?? 0)] && typeof given === "number") return false;
  throw check.error(`${place()} is ${show(given)}, but the model has no such period.`);
}

/** Whether a table may name a pair that `mdp` lacks: one that a goal has dropped, or that another period offers. */
export function isPassedOver({ layout, goal, avoid, periods = [] }: Mdp, state: number, action: number): boolean {
  if (findPair(layout, state, action) >= 0) return false;
  const ended = [goal, avoid].some((states) => states && findSorted(states, 0, states.length, state) >= 0);
  return ended || periods.some((period) => findPair(period.layout, state, action) >= 0);
}

/** The pair of an action in a state, which `subject` names and the model must offer. */
export function requirePair(check: Checker, mdp: Mdp, state: number, action: number, subject: string): number {
  const pair = findPair(mdp.layout, state, action);
  if (pair >= 0) return pair;
  throw check.error(`${subject} names ${describe(mdp, state, action)}, but that state does not offer that action.`);
}
