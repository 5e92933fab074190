// Brings the three forms of `transitions` to one: checked columns of indices.
import { RobustMdpError } from "../errors.js";
import { Checker, isList, isRecord, show } from "../validation.js";
import { describe, type Names, resolve } from "./lookup.js";
import { SPENT } from "./spent.js";
import type { ModelInput } from "./types.js";

const check = new Checker("invalid-model");
const KEYS = ["state", "action", "next", "probability", "cost", "reward", "event", "period"];

/** The most states, and the most transitions, that a model may have. */
export const LIMITS = { states: 10_000_000, transitions: 150_000_000, policyCells: 200_000_000 } as const;

/** A row without an event holds whatever the event. */
export const EVERY_EVENT = -1;

/** Which event each row belongs to. */
export interface EventColumn {
  readonly labels: readonly string[];
  /** By row: an index, or `EVERY_EVENT`. */
  readonly index: Int32Array;
}

export interface Columns extends Names {
  readonly state: ArrayLike<number>;
  readonly action: ArrayLike<number>;
  readonly next: ArrayLike<number>;
  readonly probability: ArrayLike<number>;
  /** With these, `probability` is the chance under the row's event. */
  readonly events?: EventColumn;
  readonly periods?: ArrayLike<number>;
  /** Whether nothing else needs `next` and `probability`. */
  readonly isSpent?: boolean;
  /** The costs or rewards that the transitions carry themselves. */
  readonly amounts?: { readonly objective: "cost" | "reward"; readonly values: ArrayLike<number> };
}

export function tooLarge(what: string, count: number, limit: number, hint = ""): RobustMdpError {
  const [found, most] = [count, limit].map((number) => number.toLocaleString("en-US"));
  return new RobustMdpError("too-large", `The model has ${found} ${what}, but the limit is ${most}.${hint}`);
}

function readLabels(given: unknown, name: string): string[] | undefined {
  if (given === undefined) return undefined;
  const labels = Array.from(check.list(given, name));
  // While they ascend as numbers do, none can be a repeat.
  let seen: Set<unknown> | undefined;
  let before = "";
  labels.forEach((label, index) => {
    if (typeof label !== "string") throw check.error(`${name}[${index}] must be a string, but it is ${show(label)}.`);
    if (!(label.length === before.length ? label > before : label.length > before.length))
      seen ??= new Set(labels.slice(0, index));
    if (seen?.has(label)) throw check.error(`${name} lists ${show(label)} twice.`);
    seen?.add(label);
    before = label;
  });
  return labels as string[];
}

function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => String(index));
}

/** Labels for columns that came without: the strings in order of appearance, or the indices up to the largest. */
function inferLabels(name: string, columns: readonly ArrayLike<unknown>[], atLeast: number): string[] {
  const labels = new Set<string>();
  let count = 0;
  for (let row = 0; row < columns[0].length; row++) {
    for (const column of columns) {
      const reference = column[row];
      if (typeof reference === "string") labels.add(reference);
      else if (Number.isInteger(reference) && (reference as number) >= count) count = (reference as number) + 1;
    }
  }
  if (labels.size > 0 && count > 0) {
    throw check.error(`The transitions name ${name} both by label and by index, so the model needs a list of ${name}.`);
  }
  if (labels.size > 0) return [...labels];
  const limit = Math.min(LIMITS.states, Math.max(atLeast, 2 * columns[0].length + 1_000_000));
  if (count > limit) throw tooLarge(name, count, limit, " Indices count from 0; write ids with gaps as strings.");
  return numbered(Math.max(count, atLeast, 1));
}

function readDense(table: ArrayLike<unknown>, input: ModelInput): Columns {
  const byState = Array.from(table, (rows, state) => check.list(rows, `transitions[${state}]`));
  const width = byState.reduce((most, rows) => Math.max(most, rows.length), 0);
  const states = readLabels(input.states, "states") ?? numbered(table.length);
  const actions = readLabels(input.actions, "actions") ?? numbered(width);
  check.list(table, "transitions", states.length, "state");
  if (width !== actions.length) {
    throw check.error(`transitions has up to ${width} actions in a state, but actions has ${actions.length} labels.`);
  }
  const visit = (emit: (state: number, action: number, next: number, value: unknown) => void): void => {
    byState.forEach((rows, state) => {
      for (let action = 0; action < rows.length; action++) {
        const given = rows[action];
        if (given === null || (isList(given) && given.length === 0)) continue;
        const place = `transitions[${state}][${action}] (${describe({ states, actions }, state, action)})`;
        const row = check.list(given, place, states.length, "next state");
        for (let next = 0; next < row.length; next++) if (row[next] !== 0) emit(state, action, next, row[next]);
      }
    });
  };
  let count = 0;
  visit(() => count++);
  if (count > LIMITS.transitions) throw tooLarge("transitions", count, LIMITS.transitions);
  const columns = {
    states,
    actions,
    state: new Int32Array(count),
    action: new Int32Array(count),
    next: new Int32Array(count),
    probability: new Float64Array(count),
  };
  let row = 0;
  visit((state, action, next, value) => {
    columns.state[row] = state;
    columns.action[row] = action;
    columns.next[row] = next;
    columns.probability[row++] = readProbability(value, columns, state, action, next);
  });
  return columns;
}

function readProbability(value: unknown, names: Names, state: number, action: number, next: number): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  return check.number(value, `The probability of ${describe(names, state, action, next)}`, 0, 1);
}

function areIndices(column: ArrayLike<unknown>, count: number): column is ArrayLike<number> {
  for (let row = 0; row < column.length; row++) {
    const index = column[row];
    if (typeof index !== "number" || index >>> 0 !== index || index >= count) return false;
  }
  return true;
}

/** A column of indices: the given one if it is already sound, so that a large model is not copied twice. */
function readIndices(column: ArrayLike<unknown>, labels: readonly string[], field: string): ArrayLike<number> {
  if (areIndices(column, labels.length)) return column;
  let row = 0;
  const place = (): string => `transitions[${row}].${field}`;
  const indices = new Int32Array(column.length);
  for (; row < column.length; row++) indices[row] = resolve(check, labels, column[row], place);
  return indices;
}

/** Nothing, if no row has an event. */
function readEventColumn(column: ArrayLike<unknown>, law: unknown): EventColumn | undefined {
  const named = (reference: unknown): boolean => (reference ?? EVERY_EVENT) !== EVERY_EVENT;
  if (!Array.prototype.some.call(column, named)) return undefined;
  const labels =
    readLabels(isRecord(law) ? law.labels : undefined, "events.labels") ?? inferLabels("events", [column], 0);
  let row = 0;
  const place = (): string => `transitions[${row}].event`;
  const index = new Int32Array(column.length);
  for (; row < column.length; row++)
    index[row] = named(column[row]) ? resolve(check, labels, column[row], place) : EVERY_EVENT;
  return { labels, index };
}

function readColumns(given: Record<string, unknown>, input: ModelInput): Columns {
  const count = check.list(given.state, "transitions.state").length;
  if (count > LIMITS.transitions) throw tooLarge("transitions", count, LIMITS.transitions);
  const column = (field: string): ArrayLike<unknown> =>
    check.list(given[field], `transitions.${field}`, count, "transition");
  // A table by state may name terminal states beyond the last that a transition does.
  const byState = input.costs ?? input.rewards ?? input.initial ?? input.terminalCosts ?? input.terminalRewards;
  const listed = isList(byState) ? byState.length : 0;
  const states = readLabels(input.states, "states") ?? inferLabels("states", [column("state"), column("next")], listed);
  const actions = readLabels(input.actions, "actions") ?? inferLabels("actions", [column("action")], 0);
  const names = { states, actions };
  const state = readIndices(column("state"), states, "state");
  const action = readIndices(column("action"), actions, "action");
  const next = readIndices(column("next"), states, "next");
  const events = given.event === undefined ? undefined : readEventColumn(column("event"), input.events);
  const stated = events && given.probability === undefined ? [] : column("probability");
  const probability = events ? new Float64Array(count) : (stated as ArrayLike<number>);
  for (let row = 0; row < count; row++) {
    // Under its event, a row is certain unless it says otherwise.
    const chance = events && events.index[row] !== EVERY_EVENT ? (stated[row] ?? 1) : stated[row];
    const checked = readProbability(chance, names, state[row], action[row], next[row]);
    if (events) (probability as Float64Array)[row] = checked;
  }
  const periods = given.period === undefined ? undefined : (column("period") as ArrayLike<number>);
  for (let row = 0; periods && row < count; row++) {
    if (periods[row] >>> 0 !== periods[row]) check.integer(periods[row], `transitions[${row}].period`);
  }
  const columns = { ...names, state, action, next, probability, events, periods, isSpent: SPENT in given };

  if (given.cost !== undefined && given.reward !== undefined) {
    throw check.error("The transitions carry both costs and rewards. Give one or the other.");
  }
  const objective = given.cost === undefined ? "reward" : "cost";
  if (given[objective] === undefined) return columns;
  const values = column(objective) as ArrayLike<number>;
  let row = 0;
  const place = (): string => `The ${objective} of ${describe(names, state[row], action[row], next[row])}`;
  for (; row < count; row++) check.number(values[row], place);
  return { ...columns, amounts: { objective, values } };
}

/** A list of objects as columns. A field that no object has gets no column. */
function transpose(list: ArrayLike<unknown>): Record<string, unknown> {
  const rows = Array.from(list, (row, index) => check.record(row, `transitions[${index}]`, KEYS));
  const used = KEYS.filter((key, index) => index < 4 || rows.some((row) => row[key] !== undefined));
  return Object.fromEntries(used.map((key) => [key, rows.map((row) => row[key])]));
}

export function readTransitions(input: ModelInput): Columns {
  const given: unknown = input.transitions;
  let columns: Columns;
  if (isRecord(given)) columns = readColumns(check.record(given, "transitions", KEYS), input);
  else {
    const list = check.list(given, "transitions");
    if (list.length === 0) throw check.error("transitions is empty: a model needs at least one transition.");
    columns = isList(list[0]) ? readDense(list, input) : readColumns(transpose(list), input);
  }
  if (columns.state.length === 0) throw check.error("No state has an action: a model needs at least one transition.");
  const { states, actions } = columns;
  if (states.length > LIMITS.states) throw tooLarge("states", states.length, LIMITS.states);
  if (states.length * actions.length > LIMITS.policyCells) {
    const hint = " Reuse the same action labels across states.";
    throw tooLarge("cells in a policy (states × actions)", states.length * actions.length, LIMITS.policyCells, hint);
  }
  return columns;
}
