// Logs from files. Rows are counted as they stream by, so memory follows the number of distinct transitions.
import { LogCounter } from "../learn/counter.js";
import { requireMdp } from "../model/create.js";
import { hasOutcomes, mostOutcomes } from "../model/outcomes.js";
import type { Mdp } from "../model/types.js";
import { show } from "../validation.js";
import {
  destinationInLog,
  destinationInModel,
  endFlagName,
  endFlags,
  endLabel,
  startBeforeEnd,
  UNKNOWN,
} from "./endings.js";
import { Starts } from "./starts.js";
import { KnownLabels, type Labels, NewLabels, trimCell } from "./table/labels.js";
import { type Row, Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import type { LogOptions, LogTable, Source } from "./types.js";

const ADVICE =
  "A log's columns are state, action and next_state; or state, action and one of step, episode and done, with the rows in order.";
/** Each takes a few hundred bytes of the JavaScript heap on its way to a confidence set. */
const MOST_DISTINCT = 5_000_000;

/** Counts one step: its state, action and cost are in `row`, and its next state, if known, in a cell of `target`. */
type CountStep = (row: Row, ends: boolean, target?: Row) => void;

async function readTransitionRows(table: Table, column: number, count: CountStep): Promise<void> {
  const { terminated } = endFlags(table);
  let open = 0;
  let firstOpen = 0;
  await table.forEach((row) => {
    // Shifting a column leaves the last row of each episode without a next state.
    if (row.cells.length <= column || !table.isEmpty(row, column)) count(row, terminated(row), row);
    else if (terminated(row)) count(row, true);
    else if (open++ === 0) firstOpen = row.line;
  });
  if (open > 0) {
    const rows =
      open === 1 ? "This row has no next state and was" : `This row and ${open - 1} more have no next state and were`;
    table.file.warn(`${rows} left out.`, firstOpen);
  }
}

/** A row's next state is the state of the row below, unless a new episode starts there. */
async function readStepRows(table: Table, actionColumn: number, count: CountStep): Promise<void> {
  const { header, file } = table;
  const [stepColumn, episodeColumn] = [header.find("step"), header.find("episode")];
  if ((stepColumn < 0 && episodeColumn < 0 && !header.has("terminated")) || header.misspelling("next_state"))
    throw header.lacks(["next_state"], ADVICE);
  const { terminated, truncated } = endFlags(table);
  const episodeOf = (row: Row): string => trimCell(row.cells[episodeColumn] ?? "");
  let previous: Row | undefined;
  let previousStep = 0;
  let counted = 0;
  let unfinished = 0;
  const amountColumn = [...header.candidates("cost"), ...header.candidates("reward")][0]?.index ?? -1;
  /** The first line that ends an episode with an amount but no action. */
  let unpaid: number | undefined;
  const close = (row: Row | undefined): void => {
    if (!row) return;
    if (table.isEmpty(row, actionColumn)) {
      if (/[1-9]/.test(row.cells[amountColumn] ?? "")) unpaid ??= row.line;
    } else if (terminated(row)) {
      count(row, true);
      counted++;
    } else unfinished++;
  };
  await table.forEach((row) => {
    const step = stepColumn < 0 ? previousStep + 1 : table.number(row, stepColumn);
    if (episodeColumn >= 0 && table.isEmpty(row, episodeColumn)) throw table.cellError(row, episodeColumn, "is empty");
    // Steps may count on through all episodes, and then only a flag shows where one ends.
    const continues = (last: Row): boolean =>
      episodeColumn < 0 ? !terminated(last) && !truncated(last) : episodeOf(row) === episodeOf(last);
    if (previous && step === previousStep + 1 && continues(previous)) {
      count(previous, terminated(previous), row);
      counted++;
    } else close(previous);
    previous = row;
    previousStep = step;
  });
  close(previous);
  const rule = "Without a next_state column, the rows of an episode must stand together, with steps that rise by 1.";
  if (counted === 0) throw file.error(`No row follows on from the one above it. ${rule}`, undefined, "invalid-log");
  if (unpaid !== undefined) {
    const name = show(header.names[amountColumn].trim());
    file.warn(`A row with no action is no step, so its ${name} does not count. Add it to the step before.`, unpaid);
  }
  if (unfinished > 1) {
    const advice = unfinished > counted ? rule : 'If the process ends there for good, say so in a "terminated" column.';
    file.warn(
      `The last rows of ${unfinished} episodes have no next state, and were left out with their costs. ${advice}`,
    );
  }
}

/** The cost or reward column, or −1. With a model it serves only to tell the outcomes of a transition apart. */
function findAmounts({ header }: Table, mdp: Mdp | undefined): { column: number; objective: Mdp["objective"] } {
  if (!mdp) return header.findAmount();
  return { column: hasOutcomes(mdp) ? header.find(mdp.objective) : -1, objective: mdp.objective };
}

async function readLogTable(file: TextFile, { mdp }: LogOptions): Promise<LogTable> {
  if (file.isJson) throw file.error(`A log must be a table, but this is JSON. ${ADVICE}`);
  const table = new Table(file, { required: ["state", "action"], advice: ADVICE }, "invalid-log");
  const { header } = table;
  const [stateColumn, actionColumn, weightColumn] = [
    header.find("state"),
    header.find("action"),
    header.find("weight"),
  ];
  const { column: amountColumn, objective } = findAmounts(table, mdp);
  header.warnOfMisspelling("weight");
  if (weightColumn < 0)
    header.warnOfIgnored(
      /count(?!r|y)|numberof|times$|freq|occurr/,
      'If it says how often a row occurred, name it "weight".',
    );
  if (header.candidates("weight")[0]?.rank > 0) {
    // R counts in "n", but a column of that name may as well number the rows.
    file.warn(`The column ${show(header.names[weightColumn])} was read as how often each row occurred.`, header.line);
  }
  for (const { index } of weightColumn < 0 ? header.candidates("probability") : []) {
    file.warn(`The column ${show(header.names[index])} is ignored: each row of a log counts once.`, header.line);
  }
  const labelsOf = (kind: "state" | "action"): Labels =>
    mdp ? new KnownLabels(file, kind, mdp[`${kind}s`], "invalid-log") : new NewLabels(file, kind, MOST_DISTINCT);
  const [states, actions] = [labelsOf("state"), labelsOf("action")];

  const nextColumn = header.find("next_state");
  const [ongoing, ending] = [0, 1].map(() => new LogCounter(amountColumn >= 0, mdp && mostOutcomes(mdp.layout)));
  const starts = new Starts(table);
  const count: CountStep = (row, ends, target) => {
    const weight = weightColumn < 0 ? 1 : table.number(row, weightColumn);
    if (weight < 0) throw table.cellError(row, weightColumn, `is ${weight}, but must not be negative`);
    if (weight === 0) return;
    const amount = amountColumn < 0 ? undefined : table.number(row, amountColumn);
    const state = table.label(row, stateColumn, states);
    const action = table.label(row, actionColumn, actions);
    const next = target ? table.label(target, nextColumn < 0 ? stateColumn : nextColumn, states) : UNKNOWN;
    starts.note(row, state, next as number, weight);
    (ends ? ending : ongoing).add({
      state,
      action,
      next,
      weight,
      cost: objective === "cost" ? amount : undefined,
      reward: objective === "cost" ? undefined : amount,
      line: row.line,
    });
    if (ongoing.size + ending.size > MOST_DISTINCT) {
      const most = MOST_DISTINCT.toLocaleString("en-US");
      throw file.error(`The log has more distinct transitions than the limit of ${most}.`, row.line, "too-large");
    }
  };
  await (nextColumn >= 0 ? readTransitionRows(table, nextColumn, count) : readStepRows(table, actionColumn, count));

  const [byState, byAction] = [states.finish(), actions.finish()];
  const added = byState.labels.length;
  const continued = ongoing.finish();
  const all = continued.concat(ending.finish());
  const destination = mdp ? destinationInModel(mdp, file) : destinationInLog(all, byState.final, added);
  const targets = all.map((step, index) =>
    index < continued.length ? byState.final[step.next as number] : destination(step),
  );
  const steps = all.filter((_, index) => targets[index] !== undefined);
  if (steps.length === 0) throw file.error("The log has no transition.", undefined, "invalid-log");
  const labels = targets.includes(added) ? [...byState.labels, endLabel(byState.labels)] : byState.labels;
  if (labels.length > added) {
    file.warn(
      `Rows with ${endFlagName(table)} set lead to an added terminal state, ${show(labels[added])}. Mark time-outs in a "truncated" column.`,
    );
  }
  const column = (key: "weight" | "cost" | "reward" | "line"): number[] => steps.map((step) => step[key] as number);
  const begun = starts.finish(byState.final);
  return {
    state: steps.map(({ state }) => labels[byState.final[state as number]]),
    action: steps.map(({ action }) => byAction.labels[byAction.final[action as number]]),
    next: targets.flatMap((target) => (target === undefined ? [] : labels[target])),
    weight: column("weight"),
    ...(amountColumn >= 0 && { [objective]: column(objective) }),
    line: column("line"),
    states: labels,
    actions: byAction.labels,
    starts: { state: [...begun.keys()].map((state) => labels[state]), weight: [...begun.values()] },
    ...(labels.length > added && { initial: startBeforeEnd(added) }),
  };
}

/**
 * Streams a log or a table of counts into what `confidenceSet` and `modelFromLog` take. Memory follows the
 * number of distinct transitions, not of rows.
 */
export function readLog(source: Source, options: LogOptions = {}): Promise<LogTable> {
  return TextFile.read(source, options, ["mdp"], (file) => {
    if (options.mdp !== undefined) requireMdp(options.mdp);
    return readLogTable(file, options);
  });
}
