// Policies that depend on the step. A state's rows hold from their step until its next listed one.
import { requireMdp } from "../model/create.js";
import { describe, findPair, isTerminal, resolve } from "../model/lookup.js";
import type { Mdp, StepPolicy } from "../model/types.js";
import { Checker, isRecord } from "../validation.js";
import { readPolicyJson, readPolicyTable } from "./policy.js";
import { KnownLabels } from "./table/labels.js";
import { Table } from "./table/table.js";
import { TextFile } from "./text/file.js";
import { readJson } from "./text/json.js";
import type { ReadOptions, Source } from "./types.js";

const check = new Checker("invalid-policy");
const ADVICE = "A policy's columns are step, state, action and, if it randomises, probability.";

async function readStepTable(table: Table, mdp: Mdp): Promise<StepPolicy> {
  const { file, header } = table;
  const [stepColumn, stateColumn, actionColumn, shareColumn] = (
    ["step", "state", "action", "probability"] as const
  ).map((role) => header.find(role));
  header.warnOfMisspelling("probability");
  const states = new KnownLabels(file, "state", mdp.states, "invalid-policy");
  const actions = new KnownLabels(file, "action", mdp.actions, "invalid-policy");
  const layouts = (mdp.periods ?? [mdp]).map(({ layout }) => layout);
  // A column called "period" counts as the model's periods do.
  const first = /period/i.test(header.names[stepColumn] ?? "") ? (mdp.period ?? 0) : 0;
  const policy = { step: [] as number[], state: [] as number[], action: [] as number[], probability: [] as number[] };
  await table.forEach((row) => {
    const step = stepColumn < 0 ? 0 : table.number(row, stepColumn) - first;
    if (!Number.isSafeInteger(step) || step < 0)
      throw table.cellError(row, stepColumn, `must be a whole number of at least ${first}`);
    const state = table.label(row, stateColumn, states);
    if (layouts.every((layout) => isTerminal(layout, state))) return;
    const action = table.label(row, actionColumn, actions);
    const share = shareColumn < 0 ? 1 : table.probability(row, shareColumn);
    if (share > 0 && layouts.every((layout) => findPair(layout, state, action) < 0)) {
      throw file.error(
        `The policy names ${describe(mdp, state, action)}, but that state does not offer that action.`,
        row.line,
        "invalid-policy",
      );
    }
    policy.step.push(step);
    policy.state.push(state);
    policy.action.push(action);
    policy.probability.push(share);
  });
  return policy;
}

/** The policy of a saved result counts states and actions in that result's order. */
function alignSteps(mdp: Mdp, result: Record<string, unknown>): StepPolicy {
  const policy = check.record(result.policyByStep, "policyByStep", ["step", "state", "action", "probability"]);
  const [state, action] = (["state", "action"] as const).map((key) => {
    const own = Array.from(check.list(result[`${key}s`], `${key}s`), String);
    return Array.from(check.list(policy[key], `policyByStep.${key}`), (given, row) => {
      const place = (): string => `policyByStep.${key}[${row}]`;
      return resolve(check, mdp[`${key}s`], own[resolve(check, own, given, place)], place);
    });
  });
  return { ...policy, state, action } as unknown as StepPolicy;
}

/**
 * Reads a policy for a model with a horizon: a table with a `step` column, or a result that holds a `policyByStep`.
 * Any other file is read as by `readPolicy`, and holds at every step.
 */
export async function readPolicyByStep(
  source: Source,
  mdp: Mdp,
  options: ReadOptions = {},
): Promise<StepPolicy | number[][]> {
  requireMdp(mdp);
  return TextFile.read<StepPolicy | number[][]>(source, options, [], async (file) => {
    if (!file.isJson) {
      const table = new Table(
        file,
        { required: ["state", "action"], optional: ["step", "probability"], advice: ADVICE },
        "invalid-policy",
      );
      return table.header.has("step") || mdp.periods ? readStepTable(table, mdp) : readPolicyTable(file, mdp);
    }
    const json = await readJson(file);
    if (isRecord(json) && "step" in json) return json as unknown as StepPolicy;
    return file.blame(() =>
      isRecord(json) && "policyByStep" in json ? alignSteps(mdp, json) : readPolicyJson(mdp, json),
    );
  });
}
