import type { Task } from "../criterion/criterion.js";
import { requireMdp } from "../model/create.js";
import { readPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput } from "../model/types.js";
import { openSet } from "../sets/open.js";
import type { Uncertainty } from "../sets/types.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { actorCritic } from "./actor-critic.js";
import { evaluateLocally } from "./critics.js";
import { iterateExactly } from "./exact.js";
import { solveGlobally } from "./global-solve.js";
import { readOptions } from "./options.js";
import { assemble, RESULT_SOLVES } from "./result.js";
import { Run, startClock } from "./run.js";
import type { Options, Result } from "./types.js";
import { type Answer, Workspace } from "./workspace.js";
import { evaluateGlobally } from "./worst-case.js";

function prepare(
  task: Task,
  mdp: Mdp,
  uncertainty: Uncertainty | null | undefined,
  options: Options,
  startTime: number | undefined,
): Workspace {
  const set = openSet(mdp, uncertainty);
  return new Workspace(set, new Run(set.model, readOptions(options, task, set.rectangular), startTime));
}

/** How bad can this policy get? Its worst-case value over the set, with proven bounds. */
export function evaluate(
  mdp: Mdp,
  policy: PolicyInput,
  uncertainty?: Uncertainty | null,
  options: Options = {},
): Result {
  const startTime = startClock(options);
  requireMdp(mdp);
  const byPair = readPolicy(mdp, policy);
  return withMemory(() => {
    const workspace = prepare("evaluate", mdp, uncertainty, options, startTime);
    const resident = Floats.from(byPair);
    const nominalValue = workspace.reserveSolves(resident, RESULT_SOLVES);
    const { method } = workspace.run.settings;
    let answer: Answer;
    if (method === "global") answer = evaluateGlobally(workspace, resident);
    else if (method === "policy-iteration" || method === "value-iteration")
      answer = iterateExactly(workspace, resident, "evaluate");
    else answer = evaluateLocally(workspace, resident);
    return assemble(workspace, answer, nominalValue);
  });
}

/** Which policy has the best worst case? With no uncertainty, the ordinary optimum. */
export function solve(mdp: Mdp, uncertainty?: Uncertainty | null, options: Options = {}): Result {
  const startTime = startClock(options);
  requireMdp(mdp);
  return withMemory(() => {
    const workspace = prepare("solve", mdp, uncertainty, options, startTime);
    const { method } = workspace.run.settings;
    if (method === "global") return assemble(workspace, solveGlobally(workspace));
    if (method === "actor-critic") return assemble(workspace, actorCritic(workspace));
    return assemble(workspace, iterateExactly(workspace, Floats.zeros(workspace.model.pairs), "solve"));
  });
}
