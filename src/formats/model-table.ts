// A model as a table of transitions.
import { createMdp, withEvents } from "../model/create.js";
import { hasOutcomes } from "../model/outcomes.js";
import { EVERY_EVENT, LIMITS } from "../model/read-transitions.js";
import { SPENT } from "../model/spent.js";
import { show } from "../validation.js";
import { AmountLookup } from "./amounts/lookup.js";
import { readIntervals } from "./intervals.js";
import { EndColumn } from "./model-endings.js";
import { PeriodColumn } from "./periods.js";
import type { Question } from "./question.js";
import { ScenarioColumn } from "./scenario-column.js";
import type { CleanRow } from "./table/clean-row.js";
import { Column, Lines } from "./table/column.js";
import { Copies } from "./table/copies.js";
import { columnsFlag, type Header, type TableKind } from "./table/header.js";
import { CHAIN_ACTION, NewLabels } from "./table/labels.js";
import { type Row, Table } from "./table/table.js";
import type { TextFile } from "./text/file.js";
import type { Problem, ProblemOptions } from "./types.js";

const ADVICE = "A model's columns are state, action, next_state, probability, and cost or reward.";
const EVENT_ADVICE = "With --events, a model's columns are state, action, event, next_state, and cost or reward.";

export const MODEL_TABLE: TableKind = {
  required: ["state", "action", "next_state"],
  least: ["state", "next_state"],
  optional: [
    "probability",
    "cost",
    "reward",
    "event",
    "scenario",
    "scenario_weight",
    "lower",
    "upper",
    "terminated",
    "step",
    "ignore",
  ],
  advice: ADVICE,
};

type Field = "state" | "action" | "next" | "event" | "probability" | "lower" | "upper";

/** Beside probabilities, a column of events counts only if they have a law. It may be a mere remark. */
function findColumns(file: TextFile, header: Header, hasLaw: boolean): Record<Field, number> {
  // A lone "min" or "high" is just another column; a lone "lower" is half an interval.
  const sure = (role: "lower" | "upper"): boolean => header.candidates(role)[0]?.rank === 0;
  const intervals = sure("lower") || sure("upper") || (header.has("lower") && header.has("upper"));
  for (const role of intervals ? (["lower", "upper"] as const) : []) {
    if (!header.has(role)) throw header.lacks([role], "Intervals need both a lower and an upper column.");
  }
  if (hasLaw && !header.has("event")) throw header.lacks(["event"], EVENT_ADVICE);
  if (hasLaw && intervals) throw file.error("A table cannot have both events and intervals.", header.line);
  if (!hasLaw && !intervals && !header.has("probability")) {
    if (header.has("event"))
      throw file.error(
        "The table has events, so it needs their law. Give it as --events FILE.",
        header.line,
        "invalid-model",
      );
    const isLog = header.misspelling("probability") === undefined;
    throw header.lacks(["probability"], `${ADVICE}${isLog ? " Pass a log or a table of counts as --log." : ""}`);
  }
  header.warnOfMisspelling("probability", "lower", "upper");
  if (!intervals)
    header.warnOfIgnored(
      /(low|high|min|max|upp).*prob|prob.*(low|high|min|max|upp)|bound$/,
      'For intervals, name the columns "lower" and "upper".',
    );
  if (!header.has("terminated"))
    header.warnOfIgnored(
      /terminat|terminal|done$|absorb/,
      'If it marks the steps that end the process, name it "done".',
    );
  return {
    state: header.find("state"),
    action: header.find("action"),
    next: header.find("next_state"),
    event: hasLaw ? header.find("event") : -1,
    probability: header.find("probability"),
    lower: intervals ? header.find("lower") : -1,
    upper: intervals ? header.find("upper") : -1,
  };
}

/** `discount` is called once the header is known to be a model's, so that its absence is not the first complaint. */
export async function readModelTable(
  file: TextFile,
  header: Header,
  { defaultEvents: events, amounts: separate }: ProblemOptions,
  question: Question,
  discount: (hasPeriods: boolean) => number,
): Promise<Problem> {
  const table = new Table(file, MODEL_TABLE, "invalid-model", header);
  if (!header.has("action") && header.misspelling("action")) throw header.lacks(["action"], ADVICE);
  const at = findColumns(file, header, events !== undefined);
  const { column: amountColumn, objective: own } = header.findAmount();
  const priced = amountColumn >= 0 || separate !== undefined;
  if (!priced && !question.mayAskChance)
    throw header.lacks(["cost", "reward"], "If they are in another file, give it as --costs FILE or --rewards FILE.");
  if (amountColumn >= 0 && separate)
    throw header.error(`The model has ${own}s of its own, so it takes no --${separate.objective}s.`, [own]);
  const objective = separate?.objective ?? own;
  const periods = new PeriodColumn(table);
  if (!periods.isPresent) discount(false);
  if (at.action < 0 && !header.chosen.has("action"))
    header.warnOfIgnored(/./, `If it is the action, give ${columnsFlag("action=NAME")}.`);

  const stateLabels = new NewLabels(file, "state", LIMITS.states);
  const actionLabels = new NewLabels(file, "action", LIMITS.states);
  const eventLabels = new NewLabels(file, "event", LIMITS.states);
  const copies = new Copies(table);
  const from = copies.label(at.state, stateLabels);
  const actions = copies.label(at.action, actionLabels);
  const to = copies.label(at.next, stateLabels);
  const drawn = new Column(Int32Array);
  const probabilities = copies.number(at.event < 0 ? at.probability : -1, true);
  const [lower, upper] = [at.lower, at.upper].map((column) => copies.number(column, true));
  const amounts = copies.number(amountColumn);
  const readEvent = (row: Row): void => {
    const hasEvent = at.probability < 0 || !table.isEmpty(row, at.event);
    drawn.push(hasEvent ? table.label(row, at.event, eventLabels) : EVERY_EVENT);
    const isCertain = hasEvent && (at.probability < 0 || table.isEmpty(row, at.probability));
    probabilities.push(isCertain ? 1 : table.probability(row, at.probability));
  };
  const lines = new Lines();
  const endings = new EndColumn(table);
  const scenarios = new ScenarioColumn(table);
  const readRow = (row: Row): void => {
    if (lines.count === LIMITS.transitions) {
      const most = LIMITS.transitions.toLocaleString("en-US");
      throw file.error(`The table has more transitions than the limit of ${most}.`, row.line, "too-large");
    }
    copies.readLabels(row);
    if (at.action < 0) actions.push(actionLabels.index(CHAIN_ACTION, row.line));
    if (at.event >= 0) readEvent(row);
    copies.readNumbers(row);
    periods.read(row);
    scenarios.read(row);
    endings.read(row, lines.count);
    lines.push(row.line);
  };
  const readRun = (row: CleanRow, most: number): number => {
    const count = copies.readRun(row, Math.min(most, LIMITS.transitions - lines.count));
    lines.push(row.line, count);
    return count;
  };
  const hasMore = at.action < 0 || at.event >= 0 || periods.isPresent || scenarios.isPresent || endings.isPresent;
  await table.forEach(readRow, hasMore ? undefined : readRun);

  const [byState, byAction] = [stateLabels.finish(), actionLabels.finish()];
  const moves = {
    state: from.finish(byState.final),
    action: actions.finish(byAction.final),
    next: to.finish(byState.final),
  };
  const lookup = separate && new AmountLookup(separate, { states: byState.labels, actions: byAction.labels }, file);
  const written = {
    ...moves,
    amount: lookup?.attach(moves) ?? (priced ? amounts.finish() : new Float64Array(lines.count)),
  };
  const { states, initial, next, keep, origin } = endings.route(written, byState.labels);
  const names = { states, actions: byAction.labels };
  const period = periods.finish(written, question.options.horizon === undefined && discount(periods.isPresent) < 1);
  const keys = {
    state: keep(written.state),
    action: keep(written.action),
    next,
    ...(period && { period: keep(period) }),
  };
  const role = priced ? question.objective(objective) : undefined;
  const amount = role && { [role]: keep(written.amount) };
  const given = at.probability >= 0 || at.event >= 0 ? keep(probabilities.finish()) : undefined;
  const { probability, uncertainty } =
    given && at.lower < 0
      ? { probability: given, uncertainty: undefined }
      : readIntervals(
          { keys, names, given, lower: keep(lower.finish()), upper: keep(upper.finish()) },
          (code, message, row) => file.error(message, lines.of(origin(row)), code),
        );

  /** The first line of the pair that a message from createMdp names. */
  const findLine = (message: string): number | undefined => {
    const state = names.states.findIndex((label) => message.includes(` state ${show(label)}, action `));
    const inPeriod = (row: number): boolean => !keys.period || message.startsWith(`In period ${keys.period[row]}:`);
    const named = (row: number): boolean => message.includes(`, action ${show(names.actions[keys.action[row]])}`);
    const row = keys.state.findIndex((index, row) => index === state && named(row) && inPeriod(row));
    return row < 0 ? undefined : lines.of(origin(row));
  };
  const { labels, final } = eventLabels.finish();
  const event = at.event < 0 ? undefined : keep(drawn.finish()).map((index) => final[index] ?? EVERY_EVENT);
  const rows = { ...keys, probability, ...amount, event };
  const list = scenarios.split(rows, names, keep, (row) => lines.of(origin(row)), uncertainty !== undefined);
  const transitions = list?.mean ?? { ...rows, ...(!uncertainty && { [SPENT]: true }) };
  const model = question.applyTo({ discount: discount(period !== undefined), ...names, initial, transitions });
  const mdp = file.blame(() => {
    if (events === undefined) return createMdp(model);
    return withEvents(createMdp({ ...model, events: { labels, counts: labels.map(() => 1) } }), events);
  }, findLine);
  if (list) return { mdp, uncertainty: list.set };
  if (!uncertainty) return { mdp };
  if (!(mdp.periods ?? [mdp]).some((rows) => hasOutcomes({ ...mdp, ...rows }))) return { mdp, uncertainty };
  // Each row bounds its own outcome.
  const [least, most] = [uncertainty.lower, uncertainty.upper].map((bounds) => ({ ...bounds, ...amount }));
  return { mdp, uncertainty: { ...uncertainty, lower: least, upper: most } };
}
