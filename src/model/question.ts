// The fields of a model that say what is asked: its discount, horizon, goal and periods.
import { Checker, show } from "../validation.js";
import { resolve } from "./lookup.js";
import type { Columns } from "./read-transitions.js";
import { gather } from "./row-order.js";
import type { Mdp, ModelInput } from "./types.js";

const check = new Checker("invalid-model");

/** A policy by step stores the steps as 32-bit integers. */
const LONGEST_HORIZON = 2 ** 31 - 1;

export function checkSpan({ discount, horizon }: Pick<Mdp, "discount" | "horizon">): void {
  check.number(discount, "discount", 0, 1);
  if (horizon !== undefined) check.number(check.integer(horizon, "horizon"), "horizon", 0, LONGEST_HORIZON);
}

/** The columns with only these rows, which ascend. */
export function selectRows(columns: Columns, rows: Int32Array): Columns {
  if (rows.length === columns.state.length) return columns;
  const pick = (column: ArrayLike<number>): Float64Array => gather(column, rows, new Float64Array(rows.length));
  const { amounts, periods, events } = columns;
  const [state, action, next] = [columns.state, columns.action, columns.next].map((column) =>
    gather(column, rows, new Int32Array(rows.length)),
  );
  return {
    ...columns,
    state,
    action,
    next,
    probability: pick(columns.probability),
    amounts: amounts && { ...amounts, values: pick(amounts.values) },
    events: events && { ...events, index: gather(events.index, rows, new Int32Array(rows.length)) },
    periods: periods && pick(periods),
    isSpent: true,
  };
}

/** The numbers of the periods, which must follow one another. */
export function listPeriods({ periods }: Columns): number[] | undefined {
  if (!periods) return undefined;
  const numbers = [...new Set(Array.from(periods))].sort((left, right) => left - right);
  const gap = numbers.findIndex((number, place) => number !== numbers[0] + place);
  if (gap > 0)
    throw check.error(`The periods must follow one another, but no transition has period ${numbers[gap - 1] + 1}.`);
  return numbers;
}

/** Reads `goal` and `avoid`. A model without costs asks for the chance of the goal, which is a terminal value of 1. */
export function readGoal(
  input: ModelInput,
  columns: Columns,
): { readonly input: ModelInput; readonly columns: Columns; readonly fields: Pick<Mdp, "goal" | "avoid" | "chance"> } {
  const { minimize } = input;
  const chance = input.costs === undefined && input.rewards === undefined && !columns.amounts;
  if (minimize !== undefined && typeof minimize !== "boolean")
    throw check.error(`minimize must be true or false, but it is ${show(minimize)}.`);
  if (minimize && !(chance && input.goal)) {
    throw check.error("minimize is for the chance of a goal. Costs are always minimised, and rewards maximised.");
  }
  if (input.goal === undefined) {
    if (input.avoid !== undefined) throw check.error("The model has avoid, so it needs a goal too.");
    return { input, columns, fields: {} };
  }
  const ends = new Uint8Array(columns.states.length);
  const [goal, avoid] = (["goal", "avoid"] as const).map((name) => {
    const list = check.list(input[name] ?? [], name);
    const states = Int32Array.from(list, (state, place) =>
      resolve(check, columns.states, state, () => `${name}[${place}]`),
    );
    return states.filter((state) => !ends[state] && ++ends[state]).sort();
  });
  const fields = { goal, avoid, chance };
  const rows = new Int32Array(columns.state.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (!ends[columns.state[row]]) rows[count++] = row;
  const kept = selectRows(columns, rows.subarray(0, count));
  if (!chance) return { input, columns: kept, fields };
  if (input.terminalCosts !== undefined || input.terminalRewards !== undefined) {
    throw check.error("A goal without costs or rewards asks for its chance, so the model cannot have terminal values.");
  }
  const [steps, values] = [0, 1].map(() => new Float64Array(ends.length));
  for (const state of goal) values[state] = 1;
  const amounts = minimize ? { costs: steps, terminalCosts: values } : { rewards: steps, terminalRewards: values };
  return { input: { ...input, ...amounts }, columns: kept, fields };
}
