// The `done` column of a model's table, which is read as Gymnasium's flag is.
import { RobustMdpError } from "../errors.js";
import { show } from "../validation.js";
import {
  endFlagName,
  endFlags,
  endLabel,
  type FlaggedOutcomes,
  IDLE,
  routeEndings,
  startBeforeEnd,
} from "./endings.js";
import type { Row, Table } from "./table/table.js";

/** A table's states and next states once its flags are followed. */
export interface Routes {
  readonly states: readonly string[];
  /** Given if a state was added. */
  readonly initial?: readonly number[];
  readonly next: Int32Array;
  /** A column without the rows of the states that turned out to be terminal. */
  keep<Values extends Int32Array | Float64Array>(column: Values): Values;
  /** Where a row that was kept stood before. */
  origin(row: number): number;
}

export class EndColumn {
  private isSet: ((row: Row) => boolean) | undefined;
  private readonly flagged: number[] = [];

  constructor(private readonly table: Table) {
    if (table.header.has("terminated")) this.isSet = endFlags(table).terminated;
  }

  get isPresent(): boolean {
    return this.isSet !== undefined;
  }

  read(row: Row, index: number): void {
    try {
      if (this.isSet?.(row)) this.flagged.push(index);
    } catch (error) {
      // After a flag that was set, a bad cell is a slip. Before any, the column may only have such a name.
      if (!(error instanceof RobustMdpError) || this.flagged.length > 0) throw error;
      const { table } = this;
      table.file.warn(`The column ${endFlagName(table)} is ignored, since it is not true or false here.`, row.line);
      this.isSet = undefined;
    }
  }

  route(rows: Omit<FlaggedOutcomes, "ends"> & { readonly next: Int32Array }, states: readonly string[]): Routes {
    if (this.flagged.length === 0) return { states, next: rows.next, keep: (column) => column, origin: (row) => row };
    const ends = new Uint8Array(rows.next.length);
    for (const row of this.flagged) ends[row] = 1;
    const targets = routeEndings({ ...rows, ends }, states.length);
    const keep: Routes["keep"] = (column) => column.filter((_, row) => targets[row] !== IDLE) as typeof column;
    const routes = { next: keep(targets), keep, origin: (row: number) => keep(targets.map((_, at) => at))[row] };
    if (!targets.includes(states.length)) return { ...routes, states };
    const label = endLabel(states);
    this.table.file.warn(`Rows with ${endFlagName(this.table)} set lead to an added terminal state, ${show(label)}.`);
    return { ...routes, states: [...states, label], initial: startBeforeEnd(states.length) };
  }
}
