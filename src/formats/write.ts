// Tables that the readers, and spreadsheets, take back unchanged.
import Papa from "papaparse";
import type { SimulatedStep } from "../learn/types.js";
import type { Mdp } from "../model/types.js";
import type { Result } from "../solvers/types.js";
import { Checker, isRecord, show } from "../validation.js";
import { guardLabel } from "./table/labels.js";

const check = new Checker("invalid-policy");

/** Quotes also around semicolons and tabs, at which a spreadsheet in another locale would start a new cell. */
function toCell(label: string): string {
  return /^\w+$/.test(label) ? label : Papa.unparse([[guardLabel(label)]], { quotes: /[;\t#]|^$/.test(label) });
}

/** Excel needs a byte-order mark to take a file as UTF-8. ASCII is spared it, since some programs trip over one. */
function markFor({ states, actions }: Pick<Mdp, "states" | "actions">): string {
  return [states, actions].some((labels) => labels.some((label) => /[\x80-\uffff]/.test(label))) ? "\ufeff" : "";
}

/**
 * A result's policy as CSV: `state,action,probability`, with a row for each action that it takes. A label that a
 * spreadsheet would run as a formula gets an apostrophe in front, which `readPolicy` takes off. With a horizon, the
 * first column is `step`, and a state's rows hold until its next listed step.
 */
export function writePolicy(result: Pick<Result, "policy" | "policyByStep" | "states" | "actions">): string {
  if (!isRecord(result)) throw check.error(`writePolicy takes a result, but got ${show(result)}.`);
  const [states, actions] = (["states", "actions"] as const).map((key) =>
    Array.from(check.list(result[key], key), String),
  );
  check.list(result.policy, "policy", states.length, "state");
  const actionCells = actions.map(toCell);
  if (result.policyByStep) {
    const { step, state, action, probability } = result.policyByStep;
    const stateCells = states.map(toCell);
    const rows = Array.from(
      step,
      (at, row) => `${at},${stateCells[state[row]]},${actionCells[action[row]]},${probability[row]}\n`,
    );
    return `${markFor({ states, actions })}step,state,action,probability\n${rows.join("")}`;
  }
  const lines = [`${markFor({ states, actions })}state,action,probability\n`];
  states.forEach((label, state) => {
    const row = check.list(result.policy[state], `policy[${state}]`, actions.length, "action");
    for (let action = 0; action < actions.length; action++) {
      const share = check.number(row[action], () => `policy[${state}][${action}]`, 0);
      if (share > 0) lines.push(`${toCell(label)},${actionCells[action]},${share}\n`);
    }
  });
  return lines.join("");
}

/** The steps of `simulate` as CSV, one line at a time, so that a log of any length takes no memory. */
export function* writeLog(mdp: Mdp, steps: Iterable<SimulatedStep>): Generator<string> {
  const cells = new Map([...mdp.states, ...mdp.actions].map((label) => [label, toCell(label)]));
  yield `${markFor(mdp)}episode,step,state,action,next_state,${mdp.objective}\n`;
  for (const { episode, step, state, action, next, cost, reward } of steps) {
    yield `${episode},${step},${cells.get(state)},${cells.get(action)},${cells.get(next)},${cost ?? reward}\n`;
  }
}
