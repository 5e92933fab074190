// The law of a model's events from a file: counts, probabilities, or the observations themselves.
import { requireMdp, withEvents } from "../model/create.js";
import { UNKNOWN_EVENT_ADVICE } from "../model/read-law.js";
import type { EventsInput, Mdp } from "../model/types.js";
import { Checker, show } from "../validation.js";
import { readings } from "./table/find-header.js";
import { Header } from "./table/header.js";
import { KnownLabels, trimCell } from "./table/labels.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { ReadOptions, Source } from "./types.js";

const KIND = {
  required: ["event"],
  optional: ["weight", "probability", "ignore"],
  advice:
    'An events file has the columns event and count, or event and probability, or a column of observations. Beside other columns, name that one "event".',
} as const;

/** A table of several columns shows that within this many lines. */
const TITLE_LINES = 8;

const isNumber = (text: string): boolean => /^[+\-\u2212]?[\d.,]+(e[+-]?\d+)?$/i.test(text);

/** The header of a file that has one column. It may have a name of any kind, or none. */
function soleColumn(file: TextFile, labels: readonly string[], events: KnownLabels): Header | undefined {
  const { head } = file;
  const lines = [...head.matchAll(/^.*\n?/gm)].map(({ 0: text, index }, above) => ({
    text,
    index,
    line: above + file.firstLine,
  }));
  const filled = lines.filter(({ text }) => text.trim() !== "" && !/^#+\s/.test(text));
  const unquoted = (text: string): string => trimCell(` ${text}`);
  const isEvent = (text: string): boolean => events.find(unquoted(text)) !== undefined;
  const [first] = filled;
  if (!first) return undefined;
  const splits = ({ text, index, line }: typeof first): boolean =>
    !isEvent(text) &&
    readings(file, index, line).some((header) => header.delimiter !== " " || isNumber(header.names[1]));
  // A title may stand above a table of several columns.
  if (filled.slice(0, TITLE_LINES).some(splits)) return undefined;
  const name = unquoted(first.text);
  const named = !isEvent(first.text) && !isNumber(name);
  if (named && !labels.every(isNumber) && !new Header(file, [name], ",", first.line, 0).has("event"))
    file.warn(`${show(name)} is not an event of the model, so it was read as the column's name.`, first.line);
  const header = new Header(
    file,
    [named && file.options.columns?.event ? name : "event"],
    ",",
    first.line,
    first.index + (named ? first.text.length : 0),
  );
  header.assign("event", [0]);
  return header;
}

/** Without a column of amounts, each row is an observation. That is a misreading if the amounts have a strange name. */
function refuseHiddenCounts({ file, header }: Table, counts: Float64Array): void {
  const placed = [...header.partsOf(header.find("event")), ...(header.chosen.get("ignore") ?? [])];
  const others = header.names.filter((name, column) => name.trim() !== "" && !placed.includes(column));
  if (others.length === 0 || counts.some((count) => count > 1)) return;
  throw file.error(
    `No event is listed twice, so ${others.map((name) => show(name.trim())).join(" or ")} may say how often each occurs. ` +
      'If so, name that column "count" or "probability". If each row is one observation, keep only the column of events.',
    header.line,
  );
}

async function readEventsTable(file: TextFile, labels: readonly string[]): Promise<EventsInput> {
  const events = new KnownLabels(file, "event", labels, "invalid-model", UNKNOWN_EVENT_ADVICE);
  const table = new Table(file, KIND, "invalid-model", soleColumn(file, labels, events));
  const { header } = table;
  const eventColumn = header.find("event");
  // Counts say more than the shares that are often printed beside them.
  const countColumn = header.find("weight");
  const shareColumn = countColumn < 0 ? header.find("probability") : -1;
  header.warnOfMisspelling("weight", "probability");
  const amounts = new Float64Array(labels.length);
  const lines = new Int32Array(labels.length);
  // In a single column, an empty cell or an error such as #N/A looks like a line that holds no data.
  let last = header.line;
  let skipped: number | undefined;
  await table.forEach((row) => {
    if (header.names.length === 1 && row.line > last + 1) skipped ??= last + 1;
    last = row.line;
    const event = table.label(row, eventColumn, events);
    if (shareColumn >= 0 && lines[event] > 0)
      throw file.error(
        `Event ${show(labels[event])} is listed twice: see line ${lines[event]}.`,
        row.line,
        "invalid-model",
      );
    lines[event] = row.line;
    const count = countColumn < 0 ? 1 : table.number(row, countColumn);
    if (count < 0) throw table.cellError(row, countColumn, `is ${count}, but a count cannot be negative`);
    amounts[event] += shareColumn < 0 ? count : table.probability(row, shareColumn);
  });
  if (skipped)
    file.warn("This line holds no event, so it counts as no observation. Nor does any other such line.", skipped);
  if (shareColumn >= 0) return { probabilities: amounts };
  if (countColumn < 0) refuseHiddenCounts(table, amounts);
  if (!amounts.every(Number.isInteger))
    file.warn('Some counts are not whole numbers. If they are shares, name the column "probability".', header.line);
  return { counts: amounts };
}

/**
 * Returns `mdp` with the law of its events from a file: a table of `event` with `count` or `probability`, a column of
 * observed events, or JSON as for the `events` of `createMdp`. An event that the file leaves out was never seen.
 */
export async function readEvents(source: Source, mdp: Mdp, options: ReadOptions = {}): Promise<Mdp> {
  requireMdp(mdp);
  const { events } = mdp;
  if (!events) throw new Checker("invalid-model").error('The model has no events: no transition has an "event".');
  return TextFile.read(source, options, [], async (file) => {
    const law = file.isJson ? await readJson(file) : await readEventsTable(file, events.labels);
    return file.blame(() => withEvents(mdp, law as EventsInput));
  });
}
