// Logs from files, in any of three layouts: transitions, histories and wide tables.
import { requireMdp } from "../model/create.js";
import { Checker } from "../validation.js";
import { checkAmounts } from "./amounts/lookup.js";
import { chooseColumns, warnOfUnused } from "./log/columns.js";
import { DATE_ORDERS } from "./log/dates.js";
import { readHistories } from "./log/histories.js";
import { findPeriods } from "./log/periods.js";
import { Steps } from "./log/steps.js";
import { readTransitions } from "./log/transitions.js";
import { readWide } from "./log/wide.js";
import { firstRecord, missingHeader, searchHeader } from "./table/find-header.js";
import { columnsFlag, type TableKind } from "./table/header.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import type { LogOptions, LogTable, Source } from "./types.js";

const check = new Checker("invalid-option");

const KIND: TableKind = {
  required: ["state", "action"],
  least: ["state"],
  optional: [
    "next_state",
    "episode",
    "step",
    "cost",
    "reward",
    "weight",
    "terminated",
    "truncated",
    "periods",
    "ignore",
  ],
  advice: "A log has a state, and either a next_state or the episode and step that put its rows in order.",
};

async function readLogTable(file: TextFile, options: LogOptions): Promise<LogTable> {
  if (file.isJson) throw file.error(`A log must be a table, or JSON Lines with one object a line, but this is JSON.`);
  const named = searchHeader(file, KIND);
  const first = firstRecord(file);
  const periods = first && (!named || named.line >= first.line) ? findPeriods(file, first, options) : undefined;
  if (periods) return readWide(new Table(file, KIND, "invalid-log", first), periods, options);
  if (!named) throw missingHeader(file, KIND);

  const table = new Table(file, KIND, "invalid-log", named);
  const { header } = table;
  if (!header.has("action") && header.misspelling("action"))
    throw header.lacks(["action"], `If the log has no actions, give ${columnsFlag("action=")}.`);
  const at = chooseColumns(table, options);
  const isOrdered = at.unit >= 0 || at.time || header.has("terminated") || header.chosen.has("step");
  if (at.next < 0 && (!isOrdered || header.misspelling("next_state")))
    throw header.lacks(
      ["next_state"],
      `${KIND.advice} If the rows are one history, in order, give ${columnsFlag("step=")}.`,
    );
  warnOfUnused(table, at);
  const steps = new Steps(table, options, at.amount < 0 ? undefined : at.objective);
  await (at.next >= 0 ? readTransitions : readHistories)(table, at, steps);
  return steps.finish();
}

/**
 * Reads a log or a table of counts into what `confidenceSet` and `modelFromLog` take. With a `next_state` column, memory
 * follows the number of distinct transitions. Without, the rows are held until they are in order.
 */
export function readLog(source: Source, options: LogOptions = {}): Promise<LogTable> {
  return TextFile.read(source, options, ["mdp", "amounts", "dates"], (file) => {
    if (options.mdp !== undefined) requireMdp(options.mdp);
    if (options.dates !== undefined) check.choice(options.dates, "dates", DATE_ORDERS);
    checkAmounts(options.amounts);
    if (options.mdp && options.amounts)
      throw check.error("With a model, give the amounts to the model, not to the log.");
    return readLogTable(file, options);
  });
}
