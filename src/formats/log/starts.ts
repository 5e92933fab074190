// Where the episodes of a log with next states begin. Its rows stream by, and may be in any order.
import { RobustMdpError } from "../../errors.js";
import { NewLabels } from "../table/labels.js";
import type { Row, Table } from "../table/table.js";
import type { LogColumns } from "./columns.js";
import type { Step, Steps } from "./steps.js";
import type { TimeColumn } from "./times.js";
import { MOST_UNITS, numbersRows } from "./units.js";

/** Rows are in order if this share of them start where the row above ended. */
const CHAINED = 0.9;

interface Finder {
  /** `last` says whether the step is flagged as the last of its episode. */
  note(row: Row, step: Step, last: boolean): void;
  /** Whether the log showed episodes. */
  finish(): boolean;
}

/** The earliest row of each unit, or its first in the file. */
function byUnit(table: Table, { unit: column, time }: LogColumns, steps: Steps): Finder {
  const units = new NewLabels(table.file, "unit", MOST_UNITS);
  const [times, states, weights]: number[][] = [[], [], []];
  let rows = 0;
  let dates: readonly number[] | undefined;
  return {
    note(row, { state, weight }) {
      if (rows++ === 0 && time?.kind === "date") {
        // The rows are compared as they come, so the first ones must settle the order of day and month.
        for (const early of table.sample()) time.read(early);
        dates = time.calendar.likely;
      }
      const unit = table.label(row, column, units);
      time?.read(row);
      const now = time ? time.offset + (time.calendar.likely[time.day] ?? 0) : 0;
      if (unit < times.length && now >= times[unit]) return;
      times[unit] = now;
      states[unit] = state;
      weights[unit] = weight;
    },
    finish() {
      if (dates && time?.calendar.settle() !== dates)
        throw table.file.error("The first dates do not show whether the day or the month comes first. Give --dates.");
      for (const [unit, state] of states.entries()) steps.addStart(state, weights[unit]);
      return !numbersRows(table.header, column, states.length, rows);
    },
  };
}

/** The rows with the lowest step. */
function byStep(time: TimeColumn, steps: Steps): Finder {
  let lowest = Number.POSITIVE_INFINITY;
  let episodes = 0;
  return {
    note(row, { state, weight }) {
      time.read(row);
      if (time.offset > lowest) return;
      if (time.offset < lowest) {
        steps.starts.clear();
        episodes = 0;
        lowest = time.offset;
      }
      steps.addStart(state, weight);
      episodes++;
    },
    finish: () => episodes > 1,
  };
}

/** The rows that follow an end, if the rows are in order. */
function byFlag(steps: Steps): Finder {
  let expected: number | undefined;
  let [episodes, links, chained] = [0, 0, 0];
  return {
    note(_, { state, next, weight }, last) {
      if (expected === undefined) {
        steps.addStart(state, weight);
        episodes++;
      } else links++;
      if (state === expected) chained++;
      expected = last ? undefined : next;
    },
    finish: () => episodes > 1 && links > 0 && chained >= CHAINED * links,
  };
}

/** The transitions need neither ids nor times, so a fault in those costs only the starts. */
export class Starts {
  private finder: Finder | undefined;

  constructor(
    private readonly table: Table,
    at: LogColumns,
    private readonly steps: Steps,
  ) {
    if (at.unit >= 0) this.finder = byUnit(table, at, steps);
    else if (at.time) this.finder = byStep(at.time, steps);
    else if (table.header.has("terminated") || table.header.has("truncated")) this.finder = byFlag(steps);
  }

  note(row: Row, step: Step, last: boolean): void {
    try {
      this.finder?.note(row, step, last);
    } catch (error) {
      this.giveUp(error);
    }
  }

  finish(): void {
    try {
      if (this.finder?.finish()) return;
    } catch (error) {
      this.giveUp(error);
    }
    this.steps.starts.clear();
  }

  private giveUp(error: unknown): void {
    if (!(error instanceof RobustMdpError)) throw error;
    this.finder = undefined;
    this.table.file.options.onWarning?.(
      `${error.message} Every transition counts, but where the episodes begin is not known.`,
    );
  }
}
