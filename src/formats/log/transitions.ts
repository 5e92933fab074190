// A log with one transition a row. The rows are counted as they stream by.
import { endFlags, UNKNOWN } from "../endings.js";
import type { Table } from "../table/table.js";
import type { LogColumns } from "./columns.js";
import { Starts } from "./starts.js";
import { readWeight, type Step, type Steps } from "./steps.js";

export async function readTransitions(table: Table, at: LogColumns, steps: Steps): Promise<void> {
  const { terminated, truncated } = endFlags(table);
  const starts = new Starts(table, at, steps);
  let [rows, open, firstOpen] = [0, 0, 0];
  await table.forEach((row) => {
    rows++;
    const ends = terminated(row);
    // Shifting a column leaves the last row of each episode without a next state.
    const known = row.length <= at.next || !table.isEmpty(row, at.next);
    if (!known && !ends) {
      if (open++ === 0) firstOpen = row.line;
      return;
    }
    const weight = readWeight(table, row, at.weight);
    if (weight === 0) return;
    const step: Step = {
      amount: at.amount < 0 ? undefined : table.number(row, at.amount),
      state: table.label(row, at.state, steps.states),
      action: at.action < 0 ? undefined : table.label(row, at.action, steps.actions),
      next: known ? table.label(row, at.next, steps.states) : UNKNOWN,
      weight,
      ends,
      line: row.line,
    };
    steps.add(step);
    starts.note(row, step, ends || truncated(row));
  });
  starts.finish();
  if (open === 0) return;
  const these = open === 1 ? "This row has" : `This row and ${open - 1} more have`;
  if (2 * open > rows) {
    const cause = 'If the process ends there, say so in a "terminated" column. If nothing changed, repeat the state.';
    throw table.file.error(`${these} no next state, which is most of the log. ${cause}`, firstOpen, "invalid-log");
  }
  table.file.warn(`${these} no next state and ${open === 1 ? "was" : "were"} left out.`, firstOpen);
}
