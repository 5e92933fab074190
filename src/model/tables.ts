// Reads the tables that accompany a model: weights, bounds, directions and counts.
import { type Checker, isList, isRecord } from "../validation.js";
import { describe, findPair, resolve } from "./lookup.js";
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
  const allowed = [...keys, ...AMOUNTS];
  let index = 0;
  const [statePlace, actionPlace, nextPlace] = keys.map((key) => (): string => `${name}[${index}].${key}`);
  const [costPlace, rewardPlace] = AMOUNTS.map((key) => (): string => `${name}[${index}].${key}`);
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
    const pair = requirePair(check, mdp, state, action, name);
    visit(pair, next, check.number(value, place, minimum, maximum), cost);
  };
  if (isRecord(table)) {
    check.record(table, name, allowed);
    const count = check.list(table.state, `${name}.state`).length;
    const column = (key: string): ArrayLike<unknown> => check.list(table[key], `${name}.${key}`, count, "row");
    const [first, second, third, values] = keys.map(column);
    const [costs, rewards] = AMOUNTS.map((key) => (table[key] === undefined ? undefined : column(key)));
    for (; index < count; index++) {
      visitRow(first[index], second[index], third[index], values[index], readCost(costs?.[index], rewards?.[index]));
    }
    return;
  }
  for (const list = check.list(table, name); index < list.length; index++) {
    const row = check.record(list[index], `${name}[${index}]`, allowed);
    visitRow(row.state, row.action, row.next, row[field], readCost(row.cost, row.reward));
  }
}

/** The pair of an action in a state, which `subject` names and the model must offer. */
export function requirePair(check: Checker, mdp: Mdp, state: number, action: number, subject: string): number {
  const pair = findPair(mdp.layout, state, action);
  if (pair >= 0) return pair;
  throw check.error(`${subject} names ${describe(mdp, state, action)}, but that state does not offer that action.`);
}
