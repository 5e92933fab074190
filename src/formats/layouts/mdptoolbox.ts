import { createMdp } from "../../model/create.js";
import type { CostTable, DenseTable, Mdp } from "../../model/types.js";
import { check, depthOf, EXTRA_KEYS, type LayoutExtras, labelsFor } from "./shared.js";

/** A model as pymdptoolbox holds it. */
export interface MdptoolboxModel extends LayoutExtras {
  /** `[action][state][next]` */
  readonly P: ReadonlyArray<ReadonlyArray<ArrayLike<number>>>;
  /** Rewards by `[state]`, `[state][action]` or `[action][state][next]`. */
  readonly R: CostTable;
  readonly discount: number;
}

/** `[action][state][next]` as `[state][action][next]`. The rows are shared, not copied. */
function stateFirst(table: unknown, name: string, actions: number, states: number): ArrayLike<unknown>[][] {
  const byAction = Array.from(check.list(table, name, actions, "action"), (rows, action) =>
    check.list(rows, `${name}[${action}]`, states, "state"),
  );
  return Array.from({ length: states }, (_, state) =>
    byAction.map((rows, action) => check.list(rows[state], `${name}[${action}][${state}]`, states, "next state")),
  );
}

/** Builds a model from pymdptoolbox's arrays, in which the action comes first. Rewards are maximised. A row of zeros is an unavailable action. */
export function fromMdptoolbox(model: MdptoolboxModel): Mdp {
  check.record(model, "The pymdptoolbox model", ["P", "R", ...EXTRA_KEYS]);
  const { P, R, discount, initial } = model;
  const actionCount = check.list(P, "P").length;
  const stateCount = check.list(P[0], "P[0]").length;
  const isZero = (row: ArrayLike<unknown>): boolean => Array.prototype.every.call(row, (value) => value === 0);
  // A row of zeros is an action that the state lacks.
  const transitions = stateFirst(P, "P", actionCount, stateCount).map((rows) =>
    rows.map((row) => (isZero(row) ? null : row)),
  );
  const depth = depthOf(R);
  if (depth < 3) check.list(R, "R", stateCount, "state");
  if (depth === 2)
    for (let state = 0; state < stateCount; state++) check.list(R[state], `R[${state}]`, actionCount, "action");
  return createMdp({
    discount,
    initial,
    states: labelsFor(model.states, "states", stateCount),
    actions: labelsFor(model.actions, "actions", actionCount),
    transitions: transitions as DenseTable,
    rewards: depth < 3 ? R : (stateFirst(R, "R", actionCount, stateCount) as DenseTable),
  });
}
