import { spanOf } from "../criterion/question.js";
import { answerHorizon, periodsOf, readSchedule } from "../horizon/index.js";
import { requireMdp } from "../model/create.js";
import { byStateAndAction, readPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import { addScenarioValues, answerScenarios } from "../scenarios/index.js";
import { type OpenSet, openSet } from "../sets/open.js";
import type { Uncertainty } from "../sets/types.js";
import { solveByCandidates } from "../total/candidates.js";
import { whyEndless } from "../total/duration.js";
import { findTotal } from "../total/index.js";
import { evaluateSlowEnding, surelyEnds } from "../total/slow-ending.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { actorCritic } from "./actor-critic.js";
import { solveTogether } from "./cooperative.js";
import { evaluateLocally } from "./critics.js";
import { solveByPairs } from "./deterministic.js";
import { iterateExactly } from "./exact.js";
import { solveGlobally } from "./global-solve.js";
import { readOptions } from "./options.js";
import { cooperate, Replies } from "./replies.js";
import { assemble, present, RESULT_SOLVES } from "./result.js";
import { Run, startClock } from "./run.js";
import type { Options, Result } from "./types.js";
import { type Answer, Workspace } from "./workspace.js";
import { evaluateGlobally } from "./worst-case.js";

function evaluateStationary(workspace: Workspace, policy: Floats): Result {
  const nominalValue = workspace.reserveSolves(policy, RESULT_SOLVES);
  const { method } = workspace.run.settings;
  let answer: Answer;
  if (method === "global") answer = evaluateGlobally(workspace, policy);
  else if (method === "policy-iteration" || method === "value-iteration")
    answer = iterateExactly(workspace, policy, "evaluate");
  else answer = evaluateLocally(workspace, policy);
  return assemble(workspace, answer, nominalValue);
}

function solveStationary(workspace: Workspace): Result {
  const { method } = workspace.run.settings;
  if (method === "global") return assemble(workspace, solveGlobally(workspace));
  if (method === "actor-critic") return assemble(workspace, actorCritic(workspace));
  return assemble(workspace, iterateExactly(workspace, Floats.zeros(workspace.model.pairs), "solve"));
}

/** Nature always maximises. One that cooperates does so on negated costs, which the policy then maximises too. */
function ask(
  mdp: Mdp,
  uncertainty: Uncertainty | null | undefined,
  options: Options,
  given?: [PolicyInput | StepPolicy],
): Result {
  const startTime = startClock(options);
  requireMdp(mdp);
  const span = spanOf(mdp);
  const schedule = given && span === "horizon" ? readSchedule(mdp, given[0]) : undefined;
  const policy = given && !schedule ? readPolicy(mdp, given[0] as PolicyInput) : undefined;
  return withMemory(() => {
    const sets = (span === "horizon" ? periodsOf(mdp) : [mdp]).map((period) => openSet(period, uncertainty));
    const [set] = sets;
    const settings = readOptions(options, given ? "evaluate" : "solve", set.rectangular, span, set.family);
    const helps = settings.nature === "cooperative";
    const listed = set.family === "scenarios" && !set.rectangular;
    for (const { model } of helps && !listed ? sets : []) model.negate();
    const run = new Run(set.model, settings, startTime);
    const side = given ? 0 : helps ? 1 : -1;
    const repliesOf = (each: OpenSet): Replies => new Replies(each, (uncertainty as { scope?: string } | null)?.scope);
    const answer = (): Result => {
      if (span === "horizon" && !listed) return answerHorizon(mdp, sets.map(repliesOf), run, side, schedule);
      if (span === "total") {
        if (settings.method === "policy-iteration")
          return present(set, run, findTotal(repliesOf(set), run, side, policy));
        const fault = whyEndless(
          set.model,
          policy ? set.hull : cooperate(repliesOf(set)),
          policy && [Floats.from(policy)],
        );
        if (fault) {
          if (!uncertainty || set.rectangular || listed || settings.method !== "global") throw fault;
          const isCustom = set.family === "custom";
          if (policy && !isCustom && surelyEnds(repliesOf(set), policy))
            return evaluateSlowEnding(ask, mdp, uncertainty, byStateAndAction(mdp, policy), run);
          const result = !policy && solveByCandidates(ask, mdp, uncertainty, isCustom, run);
          if (result) return result;
          throw fault;
        }
      }
      if (listed) return answerScenarios(mdp, set, run, schedule ?? policy);
      const workspace = new Workspace(set, run);
      if (policy) return evaluateStationary(workspace, Floats.from(policy));
      return helps ? assemble(workspace, solveTogether(workspace, repliesOf(set))) : solveStationary(workspace);
    };
    return set.family === "scenarios" && !listed ? addScenarioValues(mdp, set, run, answer()) : answer();
  });
}

/** How bad can this policy get? Its worst-case value over the set, with proven bounds. */
export function evaluate(
  mdp: Mdp,
  policy: PolicyInput | StepPolicy,
  uncertainty?: Uncertainty | null,
  options: Options = {},
): Result {
  return ask(mdp, uncertainty, options, [policy]);
}

/** Which policy has the best worst case? With no uncertainty, the ordinary optimum. */
export function solve(mdp: Mdp, uncertainty?: Uncertainty | null, options: Options = {}): Result {
  const result = solveByPairs(ask, mdp, uncertainty, options) ?? ask(mdp, uncertainty, options);
  return options.deterministic ? Object.assign(result, { deterministic: true as const }) : result;
}
