// The rows of a log without next states, held in typed arrays until they can be put in order.
import { endFlags } from "../endings.js";
import { CellMap } from "../table/cell-map.js";
import { Column, Lines } from "../table/column.js";
import { detach, isBlank, type Labels, NewLabels } from "../table/labels.js";
import { TextRow } from "../table/rows.js";
import type { Row, Table } from "../table/table.js";
import type { LogColumns } from "./columns.js";
import { MOST_DISTINCT, readWeight } from "./steps.js";
import { MOST_UNITS } from "./units.js";

/** A row takes up to 50 bytes. */
const MOST_ROWS = 100_000_000;

/** The bits of `HeldRows.flags`. */
export const TERMINATED = 1;
export const TRUNCATED = 2;

/**
 * A column of cells, each as an index into its distinct texts. A row that makes no step, such as the last of an episode,
 * may hold anything, so a text becomes a label only once a step needs it.
 */
class HeldCells {
  private readonly known = new CellMap();
  private readonly texts: string[] = [];
  private readonly blank: boolean[] = [];
  private readonly labels: number[] = [];
  private readonly ids = new Column(Int32Array);

  constructor(
    private readonly table: Table,
    private readonly column: number,
  ) {}

  push(row: Row): void {
    this.ids.push(this.table.label(row, this.column, this));
  }

  /** The same for a column that is read as numbers too. */
  add(row: Row): void {
    this.ids.push(this.index(row.cell(this.column), row.line));
  }

  /** Unlike that of a label, the index of an empty cell is like any other. */
  index(cell: string, line: number): number {
    let id = this.known.get(cell);
    if (id === undefined) {
      id = this.texts.push(detach(cell)) - 1;
      this.known.set(this.texts[id], id);
      this.blank.push(isBlank(cell));
      this.labels.push(-1);
      if (id >= MOST_DISTINCT) {
        const most = MOST_DISTINCT.toLocaleString("en-US");
        throw this.table.file.error(`A column has more labels than the limit of ${most}.`, line, "too-large");
      }
    }
    return id;
  }

  id(row: number): number {
    return this.ids.at(row);
  }

  isEmpty(row: number): boolean {
    return this.blank[this.id(row)];
  }

  /** The row as far as this column goes, for a message. */
  asRow(row: number, line: number): Row {
    const cells = this.table.header.names.map(() => "0");
    cells[this.column] = this.texts[this.id(row)];
    return new TextRow(cells, line);
  }

  label(row: number, lines: Lines, labels: Labels): number {
    const id = this.id(row);
    if (this.labels[id] < 0) this.labels[id] = labels.index(this.texts[id], lines.of(row));
    if (this.labels[id] < 0) throw this.table.cellError(this.asRow(row, lines.of(row)), this.column, "is empty");
    return this.labels[id];
  }
}

export interface HeldRows {
  readonly lines: Lines;
  readonly state: HeldCells;
  readonly action: HeldCells | undefined;
  /** NaN where the cell holds no number. */
  readonly amount: Float64Array | undefined;
  /** The error for such a cell. */
  amountError(row: number): Error;
  readonly weight: Float64Array | undefined;
  readonly flags: Uint8Array;
  /** The units are numbered in order of appearance. */
  readonly unit: Int32Array | undefined;
  readonly units: number;
  readonly time: Float64Array | undefined;
}

/** Numbers the units by appearance, once 7 and 7.0 are known to be one. */
function numberUnits(units: Labels): { readonly renumber: Int32Array; readonly count: number } {
  const { labels, final } = units.finish();
  const first = new Int32Array(labels.length).fill(-1);
  let count = 0;
  const renumber = final.map((label) => {
    if (first[label] < 0) first[label] = count++;
    return first[label];
  });
  return { renumber, count };
}

export async function holdRows(table: Table, at: LogColumns): Promise<HeldRows> {
  const { terminated, truncated } = endFlags(table);
  const { time } = at;
  const lines = new Lines();
  const unitLabels = new NewLabels(table.file, "unit", MOST_UNITS);
  const [state, action, faults] = [at.state, at.action, at.amount].map((column) => new HeldCells(table, column));
  const [unit, day] = [0, 1].map(() => new Column(Int32Array));
  const [offset, amount, weight] = [0, 1, 2].map(() => new Column(Float64Array));
  const flags = new Column(Uint8Array);
  await table.forEach((row) => {
    const { line } = row;
    if (lines.count === MOST_ROWS) {
      const limit = `A log without next states may have ${MOST_ROWS.toLocaleString("en-US")} rows at most.`;
      throw table.file.error(`${limit} Add a next_state column: then there is no limit.`, line, "too-large");
    }
    if (at.unit >= 0) unit.push(table.label(row, at.unit, unitLabels));
    if (time) {
      time.read(row);
      offset.push(time.offset);
      if (time.kind === "date") day.push(time.day);
    }
    state.push(row);
    if (at.action >= 0) action.push(row);
    if (at.amount >= 0) {
      const value = table.tryNumber(row, at.amount);
      amount.push(value);
      if (Number.isNaN(value)) faults.add(row);
    }
    if (at.weight >= 0) weight.push(table.isEmpty(row, at.weight) ? Number.NaN : readWeight(table, row, at.weight));
    flags.push(terminated(row) ? TERMINATED : truncated(row) ? TRUNCATED : 0);
    lines.push(line);
  });
  const times = time && offset.finish();
  if (times && time.kind === "date") {
    const dates = time.calendar.settle();
    for (let row = 0; row < times.length; row++) times[row] += dates[day.at(row)];
  }
  const { renumber, count } = numberUnits(unitLabels);
  const amounts = amount.finish();
  return {
    lines,
    state,
    action: at.action < 0 ? undefined : action,
    amount: at.amount < 0 ? undefined : amounts,
    amountError: (row) => {
      const earlier = amounts.subarray(0, row).reduce((total, value) => total + Number(Number.isNaN(value)), 0);
      return table.numberError(faults.asRow(earlier, lines.of(row)), at.amount);
    },
    weight: at.weight < 0 ? undefined : weight.finish(),
    flags: flags.finish(),
    unit: at.unit < 0 ? undefined : unit.finish(renumber),
    units: count,
    time: times,
  };
}
