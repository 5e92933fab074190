import { spanOf } from "../criterion/question.js";
import { answerHorizon, periodsOf, readSchedule } from "../horizon/index.js";
import type { Schedule } from "../horizon/plan.js";
import { requireMdp } from "../model/create.js";
import { byStateAndAction, readPolicy } from "../model/policy.js";
import type { Mdp, PolicyInput, StepPolicy } from "../model/types.js";
import { addScenarioValues, answerScenarios } from "../scenarios/index.js";
import { check } from "../sets/fields.js";
import { type OpenSet, openSet } from "../sets/open.js";
import type { ScenarioSet } from "../sets/scenarios/scenario-set.js";
import type { Uncertainty } from "../sets/types.js";
import { solveByCandidates } from "../total/candidates.js";
import { whyEndless } from "../total/duration.js";
import { findTotal } from "../total/index.js";
import { evaluateSlowEnding, surelyEnds } from "../total/slow-ending.js";
import type { Side } from "../wasm/game.js";
import { Floats, withMemory } from "../wasm/memory.js";
import { actorCritic } from "./actor-critic.js";
import { Clock } from "./clock.js";
import { solveTogether } from "./cooperative.js";
import { cooperate } from "./cooperative-operator.js";
import { evaluateLocally } from "./critics.js";
import { solveByPairs } from "./deterministic.js";
import { iterateExactly } from "./exact.js";
import { solveGlobally } from "./global-solve.js";
import { readOptions } from "./options.js";
import { Replies } from "./replies.js";
import { assemble, present, RESULT_SOLVES } from "./result.js";
import { Run } from "./run.js";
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

/** A call, checked and laid out in memory. */
interface Call {
  readonly mdp: Mdp;
  readonly uncertainty: Uncertainty | null | undefined;
  /** The set of each period. Most models have one. */
  readonly sets: readonly OpenSet[];
  readonly run: Run;
  readonly side: Side;
  /** For `evaluate`: with a horizon the schedule, and else the policy. */
  readonly schedule: Schedule | undefined;
  readonly policy: Float64Array | undefined;
}

/** Whether one scenario of a list holds throughout. */
function isListed(set: OpenSet): set is ScenarioSet & { readonly rectangular: false } {
  return set.family === "scenarios" && !set.rectangular;
}

function repliesOf({ uncertainty, sets }: Call, set = sets[0]): Replies {
  return new Replies(set, (uncertainty as { scope?: string } | null)?.scope);
}

/** Under a discount, or at discount 1 once the number of steps has a bound. */
function answerStationary(call: Call): Result {
  const { mdp, sets, run, side, policy } = call;
  const [set] = sets;
  if (isListed(set)) return answerScenarios(mdp, set, run, policy);
  const workspace = new Workspace(set, run);
  if (policy) return evaluateStationary(workspace, Floats.from(policy));
  return side > 0 ? assemble(workspace, solveTogether(workspace, repliesOf(call))) : solveStationary(workspace);
}

/** What is left at discount 1 where the number of steps has no bound. Nothing, if no method applies. */
function answerUnbounded(call: Call): Result | undefined {
  const { mdp, uncertainty, sets, run, policy } = call;
  const [set] = sets;
  if (!uncertainty || set.rectangular || isListed(set) || run.settings.method !== "global") return undefined;
  const isCustom = set.family === "custom";
  if (!policy) return solveByCandidates(ask, mdp, uncertainty, isCustom, run);
  if (isCustom || !surelyEnds(repliesOf(call), policy)) return undefined;
  return evaluateSlowEnding(ask, mdp, uncertainty, byStateAndAction(mdp, policy), run);
}

function answerTotal(call: Call): Result {
  const { sets, run, side, policy } = call;
  const [set] = sets;
  if (run.settings.method === "policy-iteration")
    return present(set, run, findTotal(repliesOf(call), run, side, policy));
  const rectangle = policy ? set.hull : cooperate(repliesOf(call));
  const fault = whyEndless(set.model, rectangle, policy && [Floats.from(policy)]);
  if (!fault) return answerStationary(call);
  const result = answerUnbounded(call);
  if (!result) throw fault;
  return result;
}

function answerByStep(call: Call): Result {
  const { mdp, sets, run, side, schedule } = call;
  if (sets.length > 1 && !sets[0].rectangular)
    throw check.error('A model with periods needs a rectangular set. Give it the scope "state" or "pair".');
  if (isListed(sets[0])) return answerScenarios(mdp, sets[0], run, schedule);
  const periods = sets.map((set) => repliesOf(call, set));
  return answerHorizon(mdp, periods, run, side, schedule);
}

/** Nature always maximises. One that cooperates does so on negated costs, which the policy then maximises too. */
function ask(
  mdp: Mdp,
  uncertainty: Uncertainty | null | undefined,
  options: Options,
  given?: [PolicyInput | StepPolicy],
): Result {
  const clock = new Clock(options);
  requireMdp(mdp);
  const span = spanOf(mdp);
  const schedule = given && span === "horizon" ? readSchedule(mdp, given[0]) : undefined;
  const policy = given && !schedule ? readPolicy(mdp, given[0] as PolicyInput) : undefined;
  return withMemory(() => {
    const sets = (span === "horizon" ? periodsOf(mdp) : [mdp]).map((period) => openSet(period, uncertainty));
    const [set] = sets;
    const settings = readOptions(options, given ? "evaluate" : "solve", set.rectangular, span, set.family);
    const helps = settings.nature === "cooperative";
    for (const { model } of helps && !isListed(set) ? sets : []) model.negate();
    const run = new Run(set.model, settings, clock);
    const answer = span === "horizon" ? answerByStep : span === "total" ? answerTotal : answerStationary;
    const result = answer({ mdp, uncertainty, sets, run, side: given ? 0 : helps ? 1 : -1, schedule, policy });
    return set.family === "scenarios" && set.rectangular ? addScenarioValues(mdp, set, run, result) : result;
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
