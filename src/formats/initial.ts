// Initial distributions from files.
import { readInitial as checkInitial, requireMdp } from "../model/create.js";
import type { Mdp } from "../model/types.js";
import { show } from "../validation.js";
import { KnownLabels } from "./table/labels.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { ReadOptions, Source } from "./types.js";

const ADVICE = "An initial distribution's columns are state and probability.";

async function readInitialTable(file: TextFile, mdp: Mdp): Promise<Float64Array> {
  const table = new Table(file, { required: ["state", "probability"], advice: ADVICE }, "invalid-model");
  const stateColumn = table.header.find("state");
  const shareColumn = table.header.find("probability");
  const states = new KnownLabels(file, "state", mdp.states, "invalid-model");
  const initial = new Float64Array(mdp.states.length);
  const lines = new Int32Array(mdp.states.length);
  await table.forEach((row) => {
    const share = table.probability(row, shareColumn);
    // craam lists every id up to the largest, those that the model never names included.
    if (share === 0 && states.find(row.cell(stateColumn)) === undefined) return;
    const state = table.label(row, stateColumn, states);
    if (lines[state] > 0) {
      throw file.error(
        `State ${show(mdp.states[state])} is listed twice: see line ${lines[state]}.`,
        row.line,
        "invalid-model",
      );
    }
    initial[state] = share;
    lines[state] = row.line;
  });
  return initial;
}

/**
 * Returns `mdp` with the initial distribution in a file: a table of `state` and `probability`, where a state that is
 * left out has probability 0, or a JSON list with one probability per state.
 */
export async function readInitial(source: Source, mdp: Mdp, options: ReadOptions = {}): Promise<Mdp> {
  requireMdp(mdp);
  return TextFile.read(source, options, [], async (file) => {
    const given = file.isJson ? await readJson(file) : await readInitialTable(file, mdp);
    return Object.freeze({ ...mdp, initial: file.blame(() => checkInitial(given, mdp.states)) });
  });
}
