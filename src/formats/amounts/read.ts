// Costs or rewards in a file of their own.
import type { Mdp } from "../../model/types.js";
import { Checker, show } from "../../validation.js";
import { findHeader, firstRecord } from "../table/find-header.js";
import { type Header, listNames, type TableKind } from "../table/header.js";
import { detach, isBlank } from "../table/labels.js";
import { looksNumeric } from "../table/numbers.js";
import { meaningOf, nameKey, ROLES } from "../table/roles.js";
import { Table } from "../table/table.js";
import { TextFile } from "../text/file.js";
import type { Amounts, AmountsOptions, Source } from "../types.js";

const KIND: TableKind = {
  required: ["state"],
  optional: ["action", "next_state", "cost", "reward", "ignore"],
  advice: "A file of costs or rewards has the columns state and cost or reward, and perhaps action and next_state.",
};
const KEYS = { state: "state", action: "action", next: "next_state" } as const;
/** A Map holds 2²⁴ keys. */
const MOST_AMOUNTS = 10_000_000;

/** Whether a column says that it holds the numbers, though not which kind they are. */
const isValue = (name: string): boolean => /^(value|amount|0|x)$/.test(nameKey(name));

/** The labels at the top of a grid may happen to be short names of roles, as in "state,a,b,c". */
function isGridHeader(header: Header): boolean {
  const meanings = header.names.slice(1).map(meaningOf);
  const isPlain = header.names.some((name) => /^(value|amount|costs?|rewards?)$/.test(nameKey(name)));
  const isSure = meanings.some((meaning) => meaning?.rank === 0);
  return (
    !isPlain && !isSure && !header.chosen.has("cost") && !header.chosen.has("reward") && meanings.includes(undefined)
  );
}

function findAmountsHeader(file: TextFile): Header {
  const first = firstRecord(file);
  const hasKey = (header: Header): boolean => Object.values(KEYS).some((role) => header.has(role));
  // pandas and R leave the column of row labels without a name.
  const isUnnamed = first !== undefined && isBlank(first.names[0]);
  if (first && (isUnnamed || first.candidates("state")[0]?.index === 0) && isGridHeader(first)) {
    for (const role of ROLES) if (role !== "state") first.assign(role, []);
    if (!first.chosen.has("state")) first.assign("state", [0]);
    return first;
  }
  if (first && hasKey(first) && !first.names.slice(1).some(looksNumeric)) return first;
  if (first?.names.length === 2 && !looksNumeric(first.names[0]) && (isUnnamed || first.findAmount().column === 1)) {
    first.assign("state", [0]);
    return first;
  }
  return findHeader(file, KIND);
}

/** The columns of numbers. Several make a grid, whose columns are actions or next states. */
function findValues(
  { header, file }: Table,
  keys: readonly number[],
  wanted: AmountsOptions["objective"],
): { columns: number[]; objective: Mdp["objective"] } {
  const own = wanted && header.has(wanted) ? { column: header.find(wanted), objective: wanted } : header.findAmount();
  const others = header.others(keys);
  if (own.column >= 0) {
    if (wanted && wanted !== own.objective) {
      const name = show(header.nameOf(own.column));
      throw file.error(
        `The column ${name} holds ${own.objective}s, so give the file as --${own.objective}s, or rename the column.`,
        header.line,
      );
    }
    const unused = others.filter((column) => column !== own.column).map((column) => header.nameOf(column));
    if (unused.length > 0) file.warn(`Not used: ${listNames(unused)}.`, header.line);
    return { columns: [own.column], objective: own.objective };
  }
  const isGrid = keys.length === 1 && header.has("state") && others.length > 1;
  if (!wanted || (others.length !== 1 && !isGrid))
    throw header.lacks(wanted ? [wanted] : ["cost", "reward"], KIND.advice);
  if (!isGrid && (header.has("probability") || header.has("weight"))) throw header.lacks([wanted], KIND.advice);
  if (!isGrid && !isValue(header.nameOf(others[0])))
    file.warn(`The column ${show(header.nameOf(others[0]))} was read as the ${wanted}.`, header.line);
  return { columns: others, objective: wanted };
}

async function readAmountsTable(file: TextFile, options: AmountsOptions): Promise<Amounts> {
  if (file.isJson) throw file.error(`The file must be a table, but this is JSON. ${KIND.advice}`);
  const header = findAmountsHeader(file);
  const table = new Table(file, KIND, "invalid-model", header);
  const keys = Object.entries(KEYS)
    .map(([key, role]) => ({ key, column: header.find(role), labels: [] as string[] }))
    .filter(({ column }) => column >= 0);
  const { columns, objective } = findValues(
    table,
    keys.map(({ column }) => column),
    options.objective,
  );
  const isGrid = columns.length > 1;
  const [value, line]: number[][] = [[], []];
  const heading: string[] = [];
  await table.forEach((row) => {
    for (const column of columns) {
      // A grid has no number for an action that a state lacks. One that is needed is missed later.
      if (isGrid && table.isEmpty(row, column)) continue;
      for (const key of keys) {
        if (table.isEmpty(row, key.column)) throw table.cellError(row, key.column, "is empty");
        key.labels.push(detach(row.cell(key.column)));
      }
      if (isGrid) heading.push(header.names[column]);
      value.push(table.number(row, column));
      line.push(row.line);
    }
    if (value.length > MOST_AMOUNTS) {
      const most = MOST_AMOUNTS.toLocaleString("en-US");
      throw file.error(
        `The file has more than ${most} ${objective}s. Put them in the model's table.`,
        row.line,
        "too-large",
      );
    }
  });
  const labels = Object.fromEntries(keys.map(({ key, labels }) => [key, labels]));
  return { objective, name: file.name, ...labels, ...(isGrid && { heading }), value, line };
}

/**
 * Reads costs or rewards by state, by pair or by transition, for the option `amounts` of `readProblem` and `readLog`.
 * Without `objective`, the name of the column must say which they are.
 */
export function readAmounts(source: Source, options: AmountsOptions = {}): Promise<Amounts> {
  return TextFile.read(source, options, ["objective"], (file) => {
    if (options.objective !== undefined)
      new Checker("invalid-option").choice(options.objective, "objective", ["cost", "reward"]);
    return readAmountsTable(file, options);
  });
}
