// What the adapters for other libraries' arrays have in common.
import { createMdp } from "../../model/create.js";
import type { Mdp, ModelInput } from "../../model/types.js";
import { Checker, isList } from "../../validation.js";

export const check = new Checker("invalid-model");

/** The fields that every layout takes beside its arrays, as in `createMdp`. */
export type LayoutExtras = Pick<ModelInput, "initial" | "states" | "actions">;

export const EXTRA_KEYS = ["discount", "initial", "states", "actions"];

export const numbered = (count: number): string[] => Array.from({ length: count }, (_, index) => String(index));

/** How many lists deep the first element lies. */
export function depthOf(value: unknown): number {
  let depth = 0;
  for (let inner = value; isList(inner) && depth < 4; inner = inner[0]) depth++;
  return depth;
}

/** The labels, checked to be as many as the arrays say. */
export function labelsFor(given: unknown, name: "states" | "actions", count: number): string[] {
  if (given === undefined) return numbered(count);
  return Array.from(check.list(given, name, count, name.slice(0, -1))) as string[];
}

/** Collects transitions with their rewards, by index. */
export class TransitionList {
  readonly columns = {
    state: [] as number[],
    action: [] as number[],
    next: [] as number[],
    probability: [] as number[],
    reward: [] as number[],
  };

  add(state: number, action: number, next: number, probability: number, reward: number): void {
    const { columns } = this;
    columns.state.push(state);
    columns.action.push(action);
    columns.next.push(next);
    columns.probability.push(probability);
    columns.reward.push(reward);
  }

  /** Adds a dense row that has one reward. A row of zeros is kept, so that it is refused for its sum. */
  addRow(state: number, action: number, row: ArrayLike<unknown>, place: string, reward: number): void {
    this.add(state, action, state, 0, reward);
    for (let next = 0; next < row.length; next++) {
      if (row[next] !== 0)
        this.add(
          state,
          action,
          next,
          check.number(row[next], () => `${place}[${next}]`, 0),
          reward,
        );
    }
  }

  toMdp(model: Omit<ModelInput, "transitions">): Mdp {
    return createMdp({ ...model, transitions: this.columns });
  }
}
