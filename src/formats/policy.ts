// Policies from files.
import { requireMdp } from "../model/create.js";
import { describe, findPair, isTerminal, resolve } from "../model/lookup.js";
import { byStateAndAction, readPolicy as checkPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import { Checker, isRecord, show } from "../validation.js";
import { KnownLabels, trimCell } from "./table/labels.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { ReadOptions, Source } from "./types.js";

const check = new Checker("invalid-policy");
const NEEDS_HORIZON = "The policy depends on the step, so the question needs a horizon.";
const ADVICE = "A policy's columns are state, action and, if it randomises, probability.";

export async function readPolicyTable(file: TextFile, mdp: Mdp): Promise<number[][]> {
  const table = new Table(
    file,
    { required: ["state", "action"], optional: ["probability"], advice: ADVICE },
    "invalid-policy",
  );
  const [stateColumn, actionColumn, shareColumn] = (["state", "action", "probability"] as const).map((role) =>
    table.header.find(role),
  );
  table.header.warnOfMisspelling("probability");
  const states = new KnownLabels(file, "state", mdp.states, "invalid-policy");
  const actions = new KnownLabels(file, "action", mdp.actions, "invalid-policy");
  const { pairAction } = mdp.layout;
  const byPair = new Float64Array(pairAction.length);
  const pairLines = new Int32Array(pairAction.length);
  const stateLines = new Int32Array(mdp.states.length);
  const stepColumn = table.header.candidates("step").find(({ rank }) => rank === 0)?.index;
  const steps: string[] = [];

  await table.forEach((row) => {
    const refuse = (message: string): Error => file.error(message, row.line, "invalid-policy");
    // craam gives the action −1 to every id without transitions, those that the model never names included.
    if (states.find(row.cell(stateColumn)) === undefined && trimCell(row.cell(actionColumn)) === "-1") {
      if (actions.find("-1") === undefined) return;
    }
    const state = table.label(row, stateColumn, states);
    if (isTerminal(mdp.layout, state)) return;
    if (stepColumn !== undefined) {
      steps[state] ??= row.cell(stepColumn);
      if (steps[state] !== row.cell(stepColumn)) throw refuse(NEEDS_HORIZON);
    }
    const action = table.label(row, actionColumn, actions);
    const share = shareColumn < 0 ? 1 : table.probability(row, shareColumn);
    const pair = findPair(mdp.layout, state, action);
    if (pair < 0 && share === 0) return;
    if (pair < 0)
      throw refuse(`The policy names ${describe(mdp, state, action)}, but that state does not offer that action.`);
    if (pairLines[pair] > 0)
      throw refuse(`The policy lists ${describe(mdp, state, action)} twice: see line ${pairLines[pair]}.`);
    if (shareColumn < 0 && stateLines[state] > 0) {
      throw refuse(`State ${show(mdp.states[state])} has an action already, on line ${stateLines[state]}. ${ADVICE}`);
    }
    byPair[pair] = share;
    pairLines[pair] = row.line;
    stateLines[state] ||= row.line;
  });

  const missing = mdp.states.filter((_, state) => stateLines[state] === 0 && !isTerminal(mdp.layout, state));
  if (missing.length > 0) {
    const others = missing.length > 1 ? ` or for ${missing.length - 1} more` : "";
    throw file.error(`The policy has no action for state ${show(missing[0])}${others}.`, undefined, "invalid-policy");
  }
  const policy = byStateAndAction(mdp, byPair);
  file.blame(
    () => checkPolicy(mdp, policy),
    (message) => stateLines[mdp.states.findIndex((label) => message.includes(`in state ${show(label)} `))],
  );
  return policy;
}

/** The policy of a saved result, whose states and actions may be in another order than the model's. */
function alignResult(mdp: Mdp, result: Record<string, unknown>): number[][] {
  const [states, actions] = (["states", "actions"] as const).map((key) =>
    Array.from(check.list(result[key], key), (label, index) =>
      resolve(check, mdp[key], label, () => `${key}[${index}]`),
    ),
  );
  const rows = check.list(result.policy, "policy", states.length, "state");
  const policy = mdp.states.map(() => mdp.actions.map(() => 0));
  states.forEach((state, index) => {
    const row = check.list(rows[index], `policy[${index}]`, actions.length, "action");
    actions.forEach((action, column) => {
      policy[state][action] = check.number(row[column], `policy[${index}][${column}]`, 0);
    });
  });
  return policy;
}

export function readPolicyJson(mdp: Mdp, json: unknown): number[][] {
  let policy = json;
  const steps = isRecord(json) && isRecord(json.policyByStep) ? json.policyByStep.step : undefined;
  if (Array.isArray(steps) && steps.some(Boolean)) throw check.error(NEEDS_HORIZON);
  if (isRecord(json)) policy = "states" in json && "actions" in json ? alignResult(mdp, json) : (json.policy ?? json);
  return byStateAndAction(mdp, checkPolicy(mdp, policy as PolicyInput));
}

/**
 * Reads a policy for `mdp`, as probabilities by `[state][action]`. The file is a table of `state`, `action` and
 * perhaps `probability`, or JSON: a policy as `evaluate` takes it, or a result or problem that holds one.
 */
export async function readPolicy(source: Source, mdp: Mdp, options: ReadOptions = {}): Promise<number[][]> {
  requireMdp(mdp);
  return TextFile.read(source, options, [], async (file) => {
    if (!file.isJson) return readPolicyTable(file, mdp);
    const json = await readJson(file);
    return file.blame(() => readPolicyJson(mdp, json));
  });
}
