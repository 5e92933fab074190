import { RobustMdpError } from "../errors.js";
import { Checker, isRecord, show } from "../validation.js";
import { compress, type Rows } from "./compress.js";
import { normalize } from "./distribution.js";
import { linkEvents, underLaw, underUniformLaw } from "./events.js";
import { checkSpan, listPeriods, readGoal, selectRows } from "./question.js";
import { overruledWarnings, readCosts, withoutOverruled } from "./read-costs.js";
import { readLaw } from "./read-law.js";
import { type Columns, readTransitions } from "./read-transitions.js";
import { readEndCosts } from "./terminal.js";
import type { Events, EventsInput, Mdp, ModelInput, Period } from "./types.js";

const check = new Checker("invalid-model");

/** The fields of a model beside its transitions. */
export const MODEL_FIELDS = [
  "discount",
  "horizon",
  "goal",
  "avoid",
  "minimize",
  "costs",
  "rewards",
  "terminalCosts",
  "terminalRewards",
  "initial",
  "states",
  "actions",
];

export function readInitial(given: unknown, states: readonly string[]): Float64Array {
  if (given === undefined) return new Float64Array(states.length).fill(1 / states.length);
  const initial = Float64Array.from(check.list(given, "initial", states.length, "state"), (value, state) =>
    check.number(value, () => `The initial probability of state ${show(states[state])}`, 0),
  );
  normalize(check, initial, 0, initial.length, () => "The initial probabilities");
  return initial;
}

function readEvents(law: unknown, columns: Columns, rows: Rows): Events | undefined {
  const { events } = columns;
  if (!events && law === undefined) return undefined;
  if (!events) throw check.error("The model has events, but none of its transitions has an event.");
  const links = linkEvents(columns, events, rows);
  if (law === undefined)
    throw check.error(
      "The transitions have events, so the model needs their law: give events, with counts or probabilities.",
    );
  return { labels: Object.freeze(events.labels), ...readLaw(law, events.labels), links };
}

function readRows(input: ModelInput, columns: Columns): Period {
  const rows = compress(columns.events ? underUniformLaw(columns, columns.events) : columns);
  const events = readEvents(input.events, columns, rows);
  const { objective, pairCost, entryCost, spareCosts } = readCosts(input, columns, rows);
  const { stateStart, pairAction, pairStart, next, probability } = rows;
  const layout = { stateStart, pairAction, pairStart, next, probability, pairCost, entryCost };
  return { objective, ...(events && { events }), layout: events ? underLaw(layout, events) : layout, spareCosts };
}

/** One model's rows for each period. An error says in which period it lies. */
function readPeriods(input: ModelInput, columns: Columns, numbers: readonly number[]): Period[] {
  const rows: number[][] = numbers.map(() => []);
  for (let row = 0; row < columns.state.length; row++) rows[(columns.periods?.[row] ?? 0) - numbers[0]].push(row);
  return numbers.map((period, place) => {
    try {
      return { ...readRows(input, selectRows(columns, Int32Array.from(rows[place]))), period };
    } catch (cause) {
      throw cause instanceof RobustMdpError
        ? new RobustMdpError(cause.code, `In period ${period}: ${cause.message}`)
        : cause;
    }
  });
}

/**
 * Validates a model and stores it sparsely. The input is copied, never changed. A row that is off by no more
 * than its printed rounding is renormalised. A state with no action is terminal. Show the model's `warnings`.
 */
export function createMdp(input: ModelInput): Mdp {
  if (isRecord(input) && "layout" in input && "objective" in input)
    throw check.error("This is a model already: pass it to solve.");
  check.record(input, "The model", ["transitions", "events", ...MODEL_FIELDS]);
  const given = readTransitions(input);
  const numbers = listPeriods(given);
  const { horizon = numbers?.length } = input;
  const { discount = horizon === undefined && input.goal === undefined ? undefined : 1 } = input;
  const span = { discount: discount as number, ...(horizon !== undefined && { horizon }) };
  checkSpan(span);
  const { input: priced, columns, fields } = readGoal(input, withoutOverruled(input, given));
  const stages = numbers ? readPeriods(priced, columns, numbers) : [readRows(priced, columns)];
  const [rows] = stages;
  const { endCosts, warnings } = readEndCosts(priced, { ...span, ...rows, states: columns.states });
  return Object.freeze({
    ...span,
    ...fields,
    ...rows,
    states: Object.freeze(columns.states),
    actions: Object.freeze(columns.actions),
    initial: readInitial(input.initial, columns.states),
    warnings: [...overruledWarnings(input, given), ...warnings],
    endCosts,
    ...(numbers && { periods: stages }),
  });
}

/** Catches the commonest slip: passing the input of `createMdp` in place of its result. */
export function requireMdp(mdp: unknown): asserts mdp is Mdp {
  if (!(isRecord(mdp) && isRecord(mdp.layout) && ArrayBuffer.isView(mdp.layout.next))) {
    throw check.error(`The model must come from createMdp, but it is ${show(mdp)}.`);
  }
  // A model is plain data, so it may have been copied with another discount.
  checkSpan(mdp as unknown as Mdp);
}

/** For a change to the model's rows, of which a model with periods has several sets. */
export function requireOnePeriod(mdp: Mdp, name: string): void {
  requireMdp(mdp);
  if (mdp.periods) throw check.error(`${name} does not apply to a model with periods. Use createMdp.`);
}

/** The same model with another law of its events, such as other counts or a result's `law`. */
export function withEvents(mdp: Mdp, law: EventsInput): Mdp {
  requireOnePeriod(mdp, "withEvents");
  if (!mdp.events) throw check.error("The model has no events: none of its transitions has an event.");
  const events = { ...mdp.events, ...readLaw(law, mdp.events.labels) };
  return Object.freeze({ ...mdp, events, layout: underLaw(mdp.layout, events) });
}
