// The values where the process ends, from files.
import { requireMdp } from "../model/create.js";
import { readEndCosts } from "../model/terminal.js";
import type { Mdp, ModelInput } from "../model/types.js";
import { show } from "../validation.js";
import { KnownLabels } from "./table/labels.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { ReadOptions, Source } from "./types.js";

async function readValueTable(file: TextFile, mdp: Mdp): Promise<Float64Array> {
  const advice = `The columns of terminal values are state and ${mdp.objective}.`;
  const table = new Table(file, { required: ["state"], optional: [mdp.objective], advice }, "invalid-model");
  const { header } = table;
  const stateColumn = header.find("state");
  const named = header.names.findIndex((name) =>
    new RegExp(`^\\s*(terminal[ _]?)?(value|${mdp.objective})s?\\s*$`, "i").test(name),
  );
  const column = named >= 0 ? named : header.find(mdp.objective);
  if (column < 0) throw header.lacks([mdp.objective], advice);
  const states = new KnownLabels(file, "state", mdp.states, "invalid-model");
  const values = new Float64Array(mdp.states.length);
  const lines = new Int32Array(mdp.states.length);
  await table.forEach((row) => {
    const state = table.label(row, stateColumn, states);
    if (lines[state] > 0)
      throw file.error(
        `State ${show(mdp.states[state])} is listed twice: see line ${lines[state]}.`,
        row.line,
        "invalid-model",
      );
    values[state] = table.number(row, column);
    lines[state] = row.line;
  });
  return values;
}

/**
 * Returns `mdp` with the terminal costs or rewards in a file: a table of `state` and `cost` or `reward`, where a state
 * that is left out has 0, or a JSON list with one number per state.
 */
export async function readTerminalValues(source: Source, mdp: Mdp, options: ReadOptions = {}): Promise<Mdp> {
  requireMdp(mdp);
  return TextFile.read(source, options, [], async (file) => {
    if (mdp.chance)
      throw file.error(
        "The question is the chance of a goal, so it takes no terminal values.",
        undefined,
        "invalid-model",
      );
    const values = file.isJson ? await readJson(file) : await readValueTable(file, mdp);
    const input = { [mdp.objective === "cost" ? "terminalCosts" : "terminalRewards"]: values };
    const { endCosts, warnings } = file.blame(() => readEndCosts(input as unknown as ModelInput, mdp));
    for (const warning of warnings) file.warn(warning);
    return Object.freeze({ ...mdp, endCosts });
  });
}
