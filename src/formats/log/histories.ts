// A log with one observation a row. A row's next state is that of the next row of its unit.
import { show } from "../../validation.js";
import { UNKNOWN } from "../endings.js";
import { columnsFlag } from "../table/header.js";
import { TextRow } from "../table/rows.js";
import type { Table } from "../table/table.js";
import type { LogColumns } from "./columns.js";
import { type HeldRows, holdRows, TERMINATED } from "./held-rows.js";
import { type Ordering, orderRows } from "./order.js";
import { checkSpacing, countOf } from "./spacing.js";
import type { Steps } from "./steps.js";
import { numbersRows } from "./units.js";

/** How often something happened, and a row where it did. */
class Tally {
  count = 0;
  row = -1;

  add(row: number): void {
    if (this.count++ === 0) this.row = row;
  }
}

/** Goes through the ordered rows, counts their steps, and keeps account of the rows that make none. */
class Walk {
  episodes = 0;
  /** The rows that are neither the start nor the end of a step. */
  lost = 0;
  /** The rows with an action whose episode breaks off. */
  unfinished = 0;
  readonly gaps = new Tally();
  readonly stateless = new Tally();
  /** The rows that end an episode with an amount but no action. */
  readonly unpaid = new Tally();

  constructor(
    private readonly table: Table,
    private readonly at: LogColumns,
    private readonly held: HeldRows,
    private readonly steps: Steps,
    private readonly longestStep: number,
  ) {}

  visit({ rows, groupStart, restarts }: Ordering): void {
    const { state, action, flags, time, unit } = this.held;
    for (let group = 0; group < restarts.length; group++) {
      const end = groupStart[group + 1];
      let [begun, reached] = [false, false];
      for (let position = groupStart[group]; position < end; position++) {
        const row = rows[position];
        const after = position + 1 < end ? rows[position + 1] : -1;
        const move = time && after >= 0 ? time[after] - time[row] : 1;
        // A row that closes an episode shows where its last step led. Any other row after a flag starts a new episode.
        const closes = after >= 0 && !!unit && (position + 2 === end || action?.isEmpty(after) === true);
        const isLast = after < 0 || (restarts[group] === 1 && move <= 0) || (flags[row] !== 0 && !closes);
        if (!isLast && move > this.longestStep) this.gaps.add(row);
        const linked = !isLast && move <= this.longestStep && !state.isEmpty(after);
        let counted = false;
        if (state.isEmpty(row)) this.stateless.add(row);
        else counted = this.step(row, linked ? after : -1, !begun);
        if (!counted && !reached) this.lost++;
        reached = counted && linked;
        begun = (begun || counted) && !isLast;
      }
    }
  }

  /** Counts the step from a row to the row `after`, which is −1 if there is none, and says whether there was one. */
  private step(row: number, after: number, first: boolean): boolean {
    const { held, steps } = this;
    const { lines } = held;
    const ends = held.flags[row] === TERMINATED;
    const amount = held.amount?.[row];
    if (after < 0 && held.action?.isEmpty(row)) {
      if (amount) this.unpaid.add(row);
      return false;
    }
    if (after < 0 && !ends) {
      this.unfinished++;
      return false;
    }
    const weight = held.weight?.[row] ?? 1;
    if (weight === 0) return true;
    if (Number.isNaN(weight)) throw this.table.numberError(new TextRow(this.blankRow, lines.of(row)), this.at.weight);
    if (Number.isNaN(amount)) throw held.amountError(row);
    const state = held.state.label(row, lines, steps.states);
    const action = held.action?.label(row, lines, steps.actions);
    const next = after < 0 ? UNKNOWN : held.state.label(after, lines, steps.states);
    steps.add({ state, action, next, weight, amount, ends, line: lines.of(row) });
    if (first) {
      steps.addStart(state, weight);
      this.episodes++;
    }
    return true;
  }

  private get blankRow(): string[] {
    return this.table.header.names.map((_, column) => (column === this.at.weight ? "" : "0"));
  }
}

function refuseLosses({ file, header }: Table, at: LogColumns, held: HeldRows, walk: Walk): void {
  const rows = held.lines.count;
  if (2 * walk.lost <= rows) return;
  const loss = `${walk.lost.toLocaleString("en-US")} of ${countOf(rows, "row")} would be lost, since no row leads to them or follows on.`;
  if (2 * walk.stateless.count >= walk.lost) {
    const cause = `${countOf(walk.stateless.count, "row")} have no state, like this one. If that means no change, repeat the state.`;
    throw file.error(`${loss} ${cause}`, held.lines.of(walk.stateless.row), "invalid-log");
  }
  const cause = held.unit
    ? `Most values of ${show(header.nameOf(at.unit))} have one row only, so it may not be the unit's id.`
    : "Most episodes have one row only.";
  throw header.error(
    `${loss} ${cause} Name the id with ${columnsFlag("episode=NAME")}, or the next state with ${columnsFlag("next_state=NAME")}.`,
    ["episode"],
  );
}

function warnOfLosses({ file, header }: Table, at: LogColumns, { lines }: HeldRows, walk: Walk): void {
  const { gaps, stateless, unpaid, unfinished } = walk;
  if (gaps.count > 0) {
    const more = gaps.count > 1 ? `, and after ${countOf(gaps.count - 1, "more row")}` : "";
    file.warn(
      `A step of ${at.time?.name} is missing after this row${more}. No transition is counted across a gap.`,
      lines.of(gaps.row),
    );
  }
  if (stateless.count > 0) {
    const these = stateless.count === 1 ? "This row has" : `This row and ${stateless.count - 1} more have`;
    file.warn(`${these} no state. No transition is counted to, from or across such a row.`, lines.of(stateless.row));
  }
  if (unpaid.count > 0) {
    const name = show(header.nameOf(at.amount));
    file.warn(
      `A row with no action is no step, so its ${name} does not count. Add it to the step before.`,
      lines.of(unpaid.row),
    );
  }
  // A row that holds only a state loses nothing by being the last.
  if (unfinished > 1 && (at.action >= 0 || at.amount >= 0)) {
    const advice = 'If the process ends there for good, say so in a "terminated" column.';
    file.warn(
      `The last rows of ${unfinished} episodes have no next state, and were left out${at.amount < 0 ? "" : ` with their ${at.objective}s`}. ${advice}`,
    );
  }
}

export async function readHistories(table: Table, at: LogColumns, steps: Steps): Promise<void> {
  const { header, file } = table;
  let held = await holdRows(table, at);
  const isOrdered = at.time !== undefined || header.has("terminated") || header.chosen.has("step");
  if (isOrdered && at.unit >= 0 && numbersRows(header, at.unit, held.units, held.lines.count)) {
    file.warn(
      `The column ${show(header.nameOf(at.unit))} never repeats, so it is not used as the id of a unit.`,
      header.line,
    );
    held = { ...held, unit: undefined };
  }
  const order = orderRows(held.flags, held.unit, held.units, held.time);
  const walk = new Walk(table, at, held, steps, checkSpacing(table, at, held, order));
  walk.visit(order);
  refuseLosses(table, at, held, walk);
  warnOfLosses(table, at, held, walk);
  if (!held.unit && walk.episodes < 2) steps.starts.clear();
}
