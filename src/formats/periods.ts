// The `period` column of a model's table, whose rows then vary by step.
import { RobustMdpError } from "../errors.js";
import { show } from "../validation.js";
import { Column } from "./table/column.js";
import type { Row, Table } from "./table/table.js";

export class PeriodColumn {
  private column: number;
  private readonly periods = new Column(Int32Array);

  /** A column called "time" or "t" is as likely a duration, so it is left alone. */
  constructor(private readonly table: Table) {
    const { header } = table;
    this.column =
      header.candidates("step").find(({ index, rank }) => rank <= 0 || /period/i.test(header.names[index]))?.index ??
      -1;
  }

  get isPresent(): boolean {
    return this.column >= 0;
  }

  private ignore(reason: string, line?: number): undefined {
    const { file, header } = this.table;
    file.warn(`The column ${show(header.nameOf(this.column))} is ignored, since ${reason}.`, line);
    this.column = -1;
  }

  read(row: Row): void {
    if (this.column < 0) return;
    let period = Number.NaN;
    try {
      period = this.table.number(row, this.column);
    } catch (error) {
      if (!(error instanceof RobustMdpError)) throw error;
    }
    if (period >= 0 && (period | 0) === period) this.periods.push(period);
    else this.ignore("it is not a whole number of at least 0 here", row.line);
  }

  /**
   * The period of each row, if the table varies by period. One that lists each pair in a single period is a whole model
   * as it stands, and where it has a discount to go by, it is read as that.
   */
  finish({ state, action }: Record<"state" | "action", Int32Array>, discounted: boolean): Int32Array | undefined {
    if (this.column < 0) return undefined;
    const periods = this.periods.finish();
    if (!discounted) return periods;
    const actions = action.reduce((most, index) => Math.max(most, index + 1), 0);
    const seen = new Map<number, number>();
    for (let row = 0; row < periods.length; row++) {
      const pair = state[row] * actions + action[row];
      if ((seen.get(pair) ?? periods[row]) !== periods[row]) return periods;
      seen.set(pair, periods[row]);
    }
    return this.ignore("no state and action has rows in two periods. With --horizon it would count");
  }
}
