// Logs from files. Rows are counted as they stream by, so memory follows the number of distinct transitions.
import { LogCounter } from "../learn/log.js";
import { requireMdp } from "../model/create.js";
import { show } from "../validation.js";
import { KnownLabels, type Labels, NewLabels, type Numbering, trimCell } from "./table/labels.js";
import { type Row, Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import type { LogOptions, LogTable, Source } from "./types.js";

const ADVICE = "A log's columns are state, action and next_state; or step, state and action, with the rows in order.";
/** Each takes a few hundred bytes of the JavaScript heap on its way to a confidence set. */
const MOST_DISTINCT = 5_000_000;

/** Counts one transition: its state, action and cost are in `row`, and its next state in a cell of `target`. */
type Count = (row: Row, target: Row, nextColumn: number) => void;

async function readTransitionRows(table: Table, count: Count): Promise<void> {
  const column = table.header.find("next_state");
  let open = 0;
  let firstOpen = 0;
  await table.forEach((row) => {
    // Shifting a column leaves the last row of each episode without a next state.
    if (row.cells.length <= column || !table.isEmpty(row, column)) count(row, row, column);
    else if (open++ === 0) firstOpen = row.line;
  });
  if (open > 0) {
    const rows =
      open === 1 ? "This row has no next state and was" : `This row and ${open - 1} more have no next state and were`;
    table.file.warn(`${rows} left out.`, firstOpen);
  }
}

/** A row's next state is the state of the row below, unless a new episode starts there. */
async function readStepRows(table: Table, stateColumn: number, count: Count): Promise<void> {
  const { header, file } = table;
  const [stepColumn, episodeColumn] = [header.find("step"), header.find("episode")];
  if ((stepColumn < 0 && episodeColumn < 0) || header.misspelling("next_state"))
    throw header.lacks(["next_state"], ADVICE);
  const endColumns = [header.find("terminated"), header.find("truncated")].filter((column) => column >= 0);
  const episodeOf = (row: Row): string => trimCell(row.cells[episodeColumn] ?? "");
  let previous: Row | undefined;
  let previousStep = 0;
  let rows = 0;
  let linked = 0;
  await table.forEach((row) => {
    const step = stepColumn < 0 ? previousStep + 1 : table.number(row, stepColumn);
    if (episodeColumn >= 0 && table.isEmpty(row, episodeColumn)) throw table.cellError(row, episodeColumn, "is empty");
    if (previous && step === previousStep + 1 && (episodeColumn < 0 || episodeOf(row) === episodeOf(previous))) {
      count(previous, row, stateColumn);
      linked++;
    }
    // Steps may count on through all episodes, and then only a flag shows where one ends.
    previous = episodeColumn < 0 && endColumns.some((column) => table.flag(row, column)) ? undefined : row;
    previousStep = step;
    rows++;
  });
  const rule = "Without a next_state column, the rows of an episode must stand together, with steps that rise by 1.";
  if (linked === 0) throw file.error(`No row follows on from the one above it. ${rule}`, undefined, "invalid-log");
  if (2 * linked < rows) file.warn(`Only ${linked} of ${rows} rows lead to a transition. ${rule}`);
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
  const { column: amountColumn, objective } = mdp ? { column: -1, objective: "cost" as const } : header.findAmount();
  header.warnOfMisspelling("weight");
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

  const counter = new LogCounter(amountColumn >= 0);
  const { counts } = counter;
  const count: Count = (row, target, nextColumn) => {
    const weight = weightColumn < 0 ? 1 : table.number(row, weightColumn);
    if (weight < 0) throw table.cellError(row, weightColumn, `is ${weight}, but must not be negative`);
    if (weight === 0) return;
    const amount = amountColumn < 0 ? undefined : table.number(row, amountColumn);
    counter.add({
      state: table.label(row, stateColumn, states),
      action: table.label(row, actionColumn, actions),
      next: table.label(target, nextColumn, states),
      weight,
      cost: objective === "cost" ? amount : undefined,
      reward: objective === "cost" ? undefined : amount,
      line: row.line,
    });
    if (counts.length > MOST_DISTINCT) {
      const most = MOST_DISTINCT.toLocaleString("en-US");
      throw file.error(`The log has more distinct transitions than the limit of ${most}.`, row.line, "too-large");
    }
  };
  await (header.has("next_state") ? readTransitionRows(table, count) : readStepRows(table, stateColumn, count));
  if (counts.length === 0) throw file.error("The log has no transition.", undefined, "invalid-log");

  const [byState, byAction] = [states.finish(), actions.finish()];
  const named = (key: "state" | "action" | "next", { labels, final }: Numbering): string[] =>
    counts.map((tally) => labels[final[tally[key] as number]]);
  const column = (key: "weight" | "cost" | "reward" | "line"): number[] => counts.map((tally) => tally[key] as number);
  return {
    state: named("state", byState),
    action: named("action", byAction),
    next: named("next", byState),
    weight: column("weight"),
    ...(amountColumn >= 0 && { [objective]: column(objective) }),
    line: column("line"),
    states: byState.labels,
    actions: byAction.labels,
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
